import assert from "node:assert/strict";
import { expect } from "@playwright/test";
import { withConnection } from "../../../cli/database/connect";
import type { DemoManifest } from "../../../cli/demo/manifest";
import { loopbackUrl } from "../../../cli/system/ports";
import { makeCertificates } from "../../support/certificates";
import type { apiClient } from "../../support/fixtures";
import { SIGNING_KEY } from "../../support/receivers";
import { AGENT_PORTS, DISCOVERED_HOST, SECRETS, type Surroundings } from "./surroundings";

type Api = ReturnType<typeof apiClient>;

const PATIENCE = { timeout: 90_000 };

/** Stores something of every kind through the API, as admins would. */
export async function fillConsole(api: Api, surroundings: Surroundings, demo: DemoManifest, scratch: string) {
  await addNodes(api, surroundings, scratch);
  await addAlerting(api, surroundings);
  await runActions(api, demo);
  const operator = { email: "operator@example.test", password: "the operator's password" };
  await send(api, "POST", "/users", { ...operator, role: "operator", apps: ["shop"] });
  await send(api, "POST", "/api-tokens", { name: "Deployments", role: "registrar", apps: ["shop"], days: 90 });
  const { token } = await send(api, "POST", "/api-tokens", { name: "Scripts", role: "admin" });
  return { operator, apiToken: token };
}

async function addNodes(api: Api, { dns }: Surroundings, scratch: string): Promise<void> {
  const login = { user: "beandeck", password: SECRETS.agent };
  const urlOf = (agent: keyof typeof AGENT_PORTS): string => loopbackUrl(AGENT_PORTS[agent]);
  await send(api, "POST", "/nodes", { app: "shop", node: "shop-1", url: urlOf("shop-1"), ...login });
  await send(api, "POST", "/apps/shop/registrations", { node: "shop-2", url: urlOf("shop-2"), ...login });
  await send(api, "POST", "/nodes", { app: "billing", node: "bearer", url: urlOf("billing"), token: SECRETS.bearer });
  const { ca, client } = makeCertificates(scratch, "billing.example.test");
  await send(api, "POST", "/nodes", {
    app: "billing",
    node: "mutual-tls",
    url: urlOf("billing").replace("http:", "https:"),
    ca: ca.cert,
    serverName: "billing.example.test",
    clientCert: client.cert,
    clientKey: client.key,
  });
  const url = `http://${DISCOVERED_HOST}:${AGENT_PORTS.discovered}`;
  await send(api, "POST", "/discoveries", { app: "stock", url, dnsServer: dns.server, ...login });
  await expect
    .poll(() => api.get("/apps/shop/caches"), PATIENCE)
    .toMatchObject({
      sources: [{ reading: "fresh" }, { reading: "fresh" }],
    });
}

async function addAlerting(api: Api, { webhooks, smtp }: Surroundings): Promise<void> {
  const channels = [
    { kind: "webhook", name: "Hook", url: `${webhooks.url}/hook`, key: SIGNING_KEY },
    { kind: "alertmanager", name: "Manager", url: webhooks.url, user: "beandeck", password: SECRETS.manager },
    { ...smtp.channel, name: "Mail" },
  ];
  for (const channel of channels) await send(api, "POST", "/alert-channels", channel);
  await send(api, "POST", "/alert-rules", {
    name: "Stale entries by mail",
    finding: "cache.stale",
    channels: ["Mail"],
  });
  await send(api, "POST", "/silences", { app: "billing", for: "7d", reason: "Being moved to Zürich" });

  const rule = { name: "Busy", app: "shop", metric: "cache_hits_total", labels: { entity: "Review" }, for: 0 };
  const alerts = async (state: string) =>
    (await api.get(`/alerts?state=${state}`)).items.filter((alert: { rule: string }) => alert.rule === rule.name);
  await send(api, "POST", "/alert-rules", { ...rule, above: 0, resolveAfter: 0 });
  await expect.poll(() => alerts("firing"), PATIENCE).toHaveLength(2);
  await send(api, "PUT", "/alert-rules/Busy", { ...rule, above: 1_000_000, resolveAfter: 0 });
  await expect.poll(() => alerts("resolved"), PATIENCE).toHaveLength(2);
}

async function runActions(api: Api, { shopDatabaseUrl }: DemoManifest): Promise<void> {
  const act = (action: object) => send(api, "POST", "/apps/shop/actions", action);
  await act({ kind: "cache.configure", entity: "Product", size: 750, expiry: "10m", reason: 'For the "sale" 😀' });
  await act({ kind: "pool.resize", pool: "shop", max: 12 });
  await act({ kind: "cache.configure", entity: "Coupon", size: 300, revertAfter: "12h" });
  await act({ kind: "cache.refresh", entity: "Coupon", id: "99999" });
  await send(api, "PATCH", "/apps/shop/policy", { restoreDrift: true });
  await send(api, "POST", "/apps/shop/check-schedules", { entity: "Coupon", every: "6h", sample: 20 });
  await send(api, "POST", "/apps/shop/pins", { mbean: "java.lang:type=Threading", attribute: "ThreadCount" });

  await withConnection(shopDatabaseUrl, (client) => client.query("UPDATE product SET price = 42 WHERE id = 1"));
  await expect.poll(async () => (await api.get("/apps/shop/notifications/events")).items, PATIENCE).not.toEqual([]);

  // This app never has a JVM, so its finding is still there when the recording is opened.
  const findings = async () => (await api.get("/apps/billing/findings")).items;
  await expect.poll(findings, PATIENCE).not.toEqual([]);
  const { id } = (await findings()).at(-1);
  await send(api, "POST", `/apps/billing/findings/${encodeURIComponent(id)}/dismissal`, { reason: "Known" });
}

async function send(api: Api, method: string, path: string, request: object) {
  const { status, body } = await api.call(method, path, request);
  assert.ok(status < 300, `${method} ${path} answered ${status}: ${JSON.stringify(body)}`);
  return body;
}
