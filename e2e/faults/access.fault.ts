import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { Agent, request } from "undici";
import { inProject } from "../../cli/project";
import { apiClient, sessionCookie } from "../support/fixtures";
import { httpReceiver, SIGNING_KEY } from "../support/receivers";
import { deckForTests, expect, proxyTo, startDeck, test } from "./rig";
import { ACTIONS, HOLDERS, ROUTE_FILES, ROUTES } from "./rules";

const deck = deckForTests({ BEANDECK_ALLOWED_HOSTS: "deck.example.test" });

const RULES = Object.entries(ROUTES).flatMap(([scope, byRole]) =>
  Object.entries(byRole).flatMap(([role, routes]) => routes.map((route) => ({ route, scope, role }))),
);
let users = 0;

async function userWith(role, apps = []) {
  const { body } = await deck.api.call("POST", "/users", { email: `user-${++users}@example.test`, role, apps });
  return { ...body, cookie: await sessionCookie(deck.url, body) };
}

async function tokenWith(api, role, apps = []) {
  const { body } = await api.call("POST", "/api-tokens", { name: `token-${++users}`, role, apps });
  return { authorization: `Bearer ${body.token}` };
}

/** The body has a field that no route takes, so a caller who is let in changes nothing either. */
async function statusOf(route, headers, body = { noSuchField: true }) {
  const [method, pattern] = route.split(" ");
  const path = pattern.replace("{app}", "lab").replace(/{\w+}/g, "0");
  const sent = method === "GET" ? {} : { body: JSON.stringify(body) };
  const response = await request(`${deck.url}/api/v1${path}`, { method, headers, ...sent });
  response.body.on("error", () => {}).destroy();
  return response.statusCode;
}

test("every route and action has a rule, and holds to it for every kind of caller", async ({ lab }) => {
  await deck.watch("lab", lab.jolokia);
  const { paths } = await deck.api.get("/openapi.json");
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.slice("/api/v1".length)}`),
  );
  const { anyOf } = paths["/api/v1/apps/{app}/actions"].post.requestBody.content["application/json"].schema;
  const files = readdirSync(inProject("app"), { recursive: true }).filter((file) => /(^|\/)route\.\w+$/.test(file));
  expect(routes.sort()).toEqual(RULES.map(({ route }) => route).sort());
  expect(anyOf.map(({ properties }) => properties.kind.const).sort()).toEqual(Object.values(ACTIONS).flat().sort());
  expect(files.map(dirname).sort()).toEqual(ROUTE_FILES.toSorted());

  const callers = [{ headers: {} }, { headers: { authorization: "Bearer bdk_madeUp" } }];
  for (const role of Object.keys(HOLDERS)) {
    for (const apps of [[], ["lab"], ["other"]]) {
      callers.push({ role, apps, headers: await tokenWith(deck.api, role, apps) });
    }
  }
  for (const [role, apps] of [
    ["viewer", []],
    ["operator", []],
    ["admin", ["other"]],
  ]) {
    callers.push({ role, apps, headers: { cookie: (await userWith(role, apps)).cookie } });
  }
  const checks = [
    ...RULES,
    ...Object.entries(ACTIONS).flatMap(([role, kinds]) =>
      kinds.map((kind) => ({
        route: "POST /apps/{app}/actions",
        scope: "inApp",
        role,
        body: { kind, noSuchField: true },
      })),
    ),
  ];
  const audit = await deck.api.get("/audit");

  const wrong = [];
  for (const { role: held, apps, headers } of callers) {
    for (const { route, scope, role, body } of checks) {
      const reaches = held && (apps.length === 0 || { inApp: apps.includes("lab"), ownApps: true }[scope]);
      const expected = held ? (reaches && HOLDERS[role].includes(held) ? "let in" : 403) : 401;
      const status = await statusOf(route, headers, body);
      const got = [401, 403, 429, 500].includes(status) ? status : "let in";
      if (got !== expected) wrong.push(`${route} ${body?.kind ?? ""} as ${held} of [${apps}]: ${status}`);
    }
  }
  expect(wrong).toEqual([]);
  expect(await deck.api.get("/audit")).toEqual(audit);
});

test("another site can change nothing with an admin's cookie, and a foreign host name gets nothing", async () => {
  const { cookie } = deck;
  for (const { route } of RULES.filter(({ route }) => !route.startsWith("GET"))) {
    for (const sign of [{ origin: "http://other.test" }, { origin: "null" }, { "sec-fetch-site": "same-site" }]) {
      expect(await statusOf(route, { cookie, ...sign }), route).toBe(403);
    }
  }
  const status = async (path, host) => {
    const { statusCode, body } = await request(deck.url + path, { headers: { cookie, host } });
    await body.dump();
    return statusCode;
  };
  for (const path of ["/", "/nodes", "/api/v1/apps", "/api/auth/get-session", "/metrics"]) {
    expect([await status(path, "other.test"), await status(path, "deck.example.test")], path).toEqual([421, 200]);
  }
});

test("a page runs no script but its own, and cannot read the session's cookie", async ({ page }) => {
  await deck.open(page, "/");
  const blocked = page.waitForEvent("console", (message) => message.text().includes("Content Security Policy"));
  await page.evaluate(() =>
    document.body.insertAdjacentHTML("beforeend", '<img src="/none" onerror="window.ran = 1">'),
  );
  await blocked;
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  const policy = async () => (await fetch(deck.url)).headers.get("content-security-policy");
  expect(await policy()).toMatch(/^default-src 'none'; script-src 'nonce-[^']+' 'strict-dynamic';/);
  expect(await policy()).not.toBe(await policy());

  const signedIn = await signIn(deck.admin, "192.0.2.200");
  expect(signedIn.headers.getSetCookie()).toEqual([
    expect.stringMatching(/HttpOnly; SameSite=Lax/),
    expect.stringMatching(/known_browser.*HttpOnly; SameSite=Strict/),
  ]);
});

function signIn({ email, password }, from, more = {}) {
  const headers = { "content-type": "application/json", origin: deck.url, "x-forwarded-for": from, ...more };
  return fetch(`${deck.url}/api/auth/sign-in/email`, {
    method: "POST",
    headers,
    body: JSON.stringify({ email, password }),
  });
}

test("a stranger gets ten guesses a minute, whichever addresses they claim, and the user still signs in", async () => {
  const user = await userWith("viewer");
  const cookie = (await signIn(user, "192.0.2.100")).headers.getSetCookie()[1].split(";")[0];
  const guesses = Array.from({ length: 14 }, (_, index) =>
    signIn(
      { email: index % 2 ? user.email.toUpperCase() : user.email, password: "not the password" },
      `192.0.2.${index}`,
      { "x-beandeck-peer": `192.0.2.${index}` },
    ),
  );
  const statuses = (await Promise.all(guesses)).map(({ status }) => status).sort();
  expect(statuses).toEqual([...Array(10).fill(401), ...Array(4).fill(429)]);
  expect((await signIn(user, "192.0.2.100")).status).toBe(429);
  expect((await signIn(deck.admin, "192.0.2.100")).status).toBe(200);

  expect((await signIn(user, "192.0.2.100", { cookie })).status).toBe(200);
  const fromElsewhere = await request(`${deck.url}/api/auth/sign-in/email`, {
    dispatcher: new Agent({ localAddress: "127.0.0.2" }),
    method: "POST",
    headers: { "content-type": "application/json", origin: deck.url },
    body: JSON.stringify({ email: user.email, password: user.password }),
  });
  await fromElsewhere.body.dump();
  expect(fromElsewhere.statusCode).toBe(200);

  await deck.sql('UPDATE "PasswordAttempts" SET until = now()');
  expect((await signIn(user, "192.0.2.100")).status).toBe(200);
});

test("lowering a role or removing its user ends their streams, and what their tokens could do", async () => {
  const user = await userWith("admin");
  const token = await tokenWith(apiClient(deck.url, { cookie: user.cookie }), "admin");
  const streams = () =>
    Promise.all([token, { cookie: user.cookie }].map((headers) => fetch(`${deck.url}/api/v1/stream`, { headers })));
  const ending = (open) => Promise.all(open.map((stream) => stream.text()));
  expect(await statusOf("GET /users", token)).toBe(200);

  const asAdmin = await streams();
  await deck.api.call("PATCH", `/users/${user.id}`, { role: "viewer" });
  expect([await statusOf("GET /users", token), await statusOf("GET /apps", token)]).toEqual([403, 200]);
  await ending(asAdmin);

  const asViewer = await streams();
  await deck.api.call("DELETE", `/users/${user.id}`);
  expect(await statusOf("GET /apps", token)).toBe(401);
  await ending(asViewer);
});

test("a console keeps to its list of targets, and a caller to its rate", async ({ lab, lifetime }) => {
  const limits = { BEANDECK_ALLOWED_TARGETS: "127.0.0.2, jvms.example.test", BEANDECK_REQUESTS_PER_SECOND: "3" };
  const { api, url, cookie } = await startDeck(lifetime, limits);
  const [proxy, hook] = [await proxyTo(lab, lifetime), await httpReceiver()];
  lifetime.defer(hook.close);
  const refusal = expect.stringContaining("BEANDECK_ALLOWED_TARGETS");
  for (const host of ["127.0.0.1", "localhost"]) {
    const named = (address) => address.replace("127.0.0.1", host);
    const tested = await api.call("POST", "/connection-tests", { ...proxy.jolokia, url: named(proxy.jolokia.url) });
    expect(tested.body).toEqual({ reachable: false, cause: refusal });
    const mail = { kind: "email", host, port: new URL(hook.url).port, from: "a@example.test", to: ["b@example.test"] };
    for (const channel of [{ kind: "webhook", url: named(hook.url), key: SIGNING_KEY }, mail]) {
      const name = `${channel.kind}-${host}`;
      await api.call("POST", "/alert-channels", { name, ...channel });
      expect((await api.call("POST", `/alert-channels/${name}/test`)).body).toEqual({
        delivered: false,
        problem: refusal,
      });
    }
  }
  expect(hook.requests).toEqual([]);

  const answers = await Promise.all(
    Array.from({ length: 70 }, () => fetch(`${url}/api/v1/me`, { headers: { cookie } })),
  );
  const refused = answers.filter(({ status }) => status === 429);
  expect(refused.length).toBeGreaterThanOrEqual(10);
  expect(Number(refused[0].headers.get("retry-after"))).toBeGreaterThan(0);
});
