import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { DemoManifest } from "../../cli/demo/manifest";
import { OAuthClient } from "../../cli/demo/traffic/oauth";

// How the tests see the demo without going through the console.

export function demo(): DemoManifest {
  return JSON.parse(readFileSync(join(process.env.BEANDECK_E2E_DEMO, "demo.json"), "utf8"));
}

const basic = (user, password) => `Basic ${btoa(`${user}:${password}`)}`;

export async function jolokia(node, request) {
  const { user, password } = demo().jolokia;
  const response = await fetch(`${node.jolokia.replace(/\/$/, "")}/`, {
    method: "POST",
    headers: { authorization: basic(user, password), "content-type": "application/json" },
    body: JSON.stringify(request),
  });
  const { status, value, error } = await response.json();
  if (status !== 200) throw new Error(error);
  return value;
}

export function cacheInJvm(node, entity) {
  return jolokia(node, { type: "read", mbean: `beandeck:type=Cache,unit="shop",entity="${entity}"` });
}

export function onEachShop(ask) {
  return Promise.all(demo().shop.map(ask));
}

export function shopAnswers(path, field) {
  return onEachShop(async ({ url }) => (await (await fetch(url + path)).json())[field]);
}

export function oauthClient(format) {
  const { url, clients, redirectUri } = demo().auth;
  return new OAuthClient(url, clients[format], redirectUri);
}

export async function isActive(token) {
  const { url, clients } = demo().auth;
  const response = await fetch(`${url}/oauth2/introspect`, {
    method: "POST",
    headers: { authorization: basic(clients.jwt.id, clients.jwt.secret) },
    body: new URLSearchParams({ token }),
  });
  return (await response.json()).active;
}

export function tokenId(token) {
  return createHash("sha256").update(token).digest("hex").slice(0, 32);
}
