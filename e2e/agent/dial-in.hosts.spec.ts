import { test } from "@playwright/test";
import { agentJar } from "../../cli/build/agent";
import { withConnection } from "../../cli/database/connect";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { Lifetime } from "../../cli/system/lifetime";
import { reservePort } from "../../cli/system/ports";
import { startNginx } from "../operations/nginx";
import { agentClassLoadersIn } from "../support/agent";
import { beandeckWith, installation, signInPrinted } from "../support/beandeck";
import { startBookshop } from "../support/bookshop";
import { startCuttingProxy } from "../support/cutting-proxy";
import { dialIn } from "../support/dialling-agent";
import { apiClient, expect, outcomes, sessionCookie } from "../support/fixtures";
import { jcmd } from "../support/jcmd";

// Two consoles on one database. A real JVM dials in to the first, through nginx with a private CA.

test.describe.configure({ mode: "serial" });
test.setTimeout(300_000);

const lifetime = new Lifetime();
let databaseUrl;
let first;
let second;
let api;
let token;
let shop;
let proxy;
let cutter;

const nodes = async () => (await api.get("/nodes")).items;
const resize = (max) => api.act({ kind: "pool.resize", pool: "reader", max, keep: false }, "books");

test.beforeAll(async () => {
  test.setTimeout(600_000);
  databaseUrl = await (await startThrowawayPostgres(lifetime)).database("shared");
  const env = { DATABASE_URL: databaseUrl, BEANDECK_SECRET: "s".repeat(32), BEANDECK_POLL_SECONDS: "1" };
  [first, second] = [await installation(env), await installation(env)];
  for (const { remove } of [first, second]) lifetime.defer(remove);
  const account = signInPrinted(await first.start("serve"));
  await second.start("serve");
  // Everything is asked of the console that the JVM is not connected to.
  api = apiClient(second.url, { cookie: await sessionCookie(second.url, account) });
  ({ token } = (await api.call("POST", "/api-tokens", { name: "pods", role: "registrar", apps: ["books"] })).body);
  cutter = await startCuttingProxy(first.url);
  lifetime.defer(cutter.stop);
  proxy = await startNginx(await reservePort(), cutter.url, lifetime);
  const environment = {
    BEANDECK_URL: proxy.url,
    BEANDECK_CA: proxy.ca,
    BEANDECK_TOKEN: token,
    BEANDECK_APP: "books",
    BEANDECK_NODE: "pod-1",
  };
  shop = await startBookshop(
    { boot: "3", flags: [`-javaagent:${agentJar}`, "-XX:SoftRefLRUPolicyMSPerMB=0"], environment },
    lifetime,
  );
});

test.afterAll(() => lifetime.end());

test("it opens no port, and the other replica reads it and acts on it", async () => {
  await expect.poll(nodes, { timeout: 90_000 }).toMatchObject([{ app: "books", node: "pod-1", status: "up" }]);
  expect((await shop.threads()).filter((name) => name.includes("HTTP-Dispatcher"))).toEqual([]);
  await expect.poll(async () => outcomes(await resize(6))).toEqual({ "pod-1": "applied" });
  expect(await shop.connectionsLentBy("reader")).toBe(6);
  // Far longer than one notification between the replicas.
  expect(JSON.stringify(await api.get("/apps/books/mbeans"))).toContain("java.lang");
  expect((await api.get("/apps/books/findings")).items.map(({ kind }) => kind)).not.toContain("node.unprotected");
});

test("an action whose connection breaks is unknown, and is settled when the agent is back", async () => {
  cutter.cutAfter(/"operation":"resize|"type":"write"/);
  const { id, results } = (await resize(5)).body;
  expect(results).toMatchObject([{ outcome: "unknown", reason: expect.stringContaining("connection broke") }]);
  await expect
    .poll(async () => (await api.get("/audit")).items.find((entry) => entry.id === id).results, { timeout: 60_000 })
    .toMatchObject([{ node: "pod-1", outcome: "applied", after: { max: 5 }, settledAt: expect.any(String) }]);
  expect(await shop.connectionsLentBy("reader")).toBe(5);
});

test("a token speaks only for its own apps, and cannot pose as another node", async () => {
  const attempt = (more) =>
    dialIn({ url: second.url, token, app: "books", ...more }, async (requests) =>
      JSON.stringify(JSON.parse(requests).map(() => ({ status: 200, value: { Name: "7@stand-in", StartTime: 1 } }))),
    ).outcome;
  const before = await nodes();
  expect(await attempt({ token: "wrong" })).toMatch(/^401 /);
  expect(await attempt({ app: "orders" })).toMatch(/^403 .*registrar role for orders/);
  expect(await attempt({ node: "pod-1" })).toMatch(
    /^refused "pod-1" is the name of a node that still answers.*BEANDECK_NODE/,
  );
  expect(await attempt({ node: "pod-1", secret: before[0].url.replace("agent:", "") })).toMatch(/^refused /);
  expect((await nodes()).map(({ id, url }) => [id, url])).toEqual(before.map(({ id, url }) => [id, url]));
});

test("the application carries on without its console, and is back as the same node after it", async () => {
  const [{ id }] = await nodes();
  const complaints = () => shop.log().match(/is not connected to the console/g)?.length ?? 0;
  const before = complaints();
  await first.stop("SIGKILL");
  await expect.poll(nodes).toMatchObject([{ status: "unreachable" }]);
  expect(await shop.title(1)).toBe("Book 1");
  await first.start("serve");
  await expect.poll(nodes, { timeout: 60_000 }).toMatchObject([{ id, status: "up" }]);
  expect(complaints()).toBe(before + 1);
});

test("a detach signs it off, and a read-only attach dials in without the token", async () => {
  const variables = { BEANDECK_URL: first.url, BEANDECK_TOKEN: token };
  expect((await beandeckWith(variables, "detach", String(shop.pid))).stdout).toContain("Its node was removed");
  await expect.poll(nodes).toEqual([]);
  expect(await jcmd(shop.pid, "Thread.print")).not.toMatch(/^"[^"]*beandeck/m);
  await expect.poll(() => agentClassLoadersIn(shop.pid)).toBe(0);

  const refused = await beandeckWith(variables, "attach", String(shop.pid), "--app", "orders");
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("registrar role for orders") });
  const attached = await beandeckWith(
    variables,
    "attach",
    String(shop.pid),
    "--app",
    "books",
    "--node",
    "pod-2",
    "--read-only",
  );
  expect(attached.stdout + attached.stderr).toContain("pod-2 has joined books");
  await expect
    .poll(async () => (await api.get("/apps/books/pools/reader/holders")).sources)
    .toMatchObject([{ reading: "fresh" }]);
  expect(await nodes()).toMatchObject([{ node: "pod-2", readOnly: true }]);
  await expect
    .poll(async () => (await api.get("/apps/books/inventory")).items)
    .toContainEqual(expect.objectContaining({ library: "HikariCP", status: "read-only" }));
  expect((await resize(2)).body.results).toMatchObject([
    { outcome: "refused", reason: expect.stringContaining("agent is read-only") },
  ]);
  // The JVM enforces it, whatever the console believes.
  await withConnection(databaseUrl, (client) => client.query('UPDATE "Node" SET "readOnly" = false'));
  expect((await resize(2)).body.results).toMatchObject([
    { outcome: "refused", reason: expect.stringContaining("access policy") },
  ]);
  expect(await shop.connectionsLentBy("reader")).toBe(5);
});

test("a JVM that shuts down signs off", async () => {
  await shop.stop();
  await expect.poll(nodes).toEqual([]);
});
