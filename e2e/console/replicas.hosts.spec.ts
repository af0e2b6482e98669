import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { Lifetime } from "../../cli/system/lifetime";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, expect, giveCookie, row, sessionCookie, test } from "../support/fixtures";
import { startHost } from "../support/hosts";
import { polls } from "../support/lab";
import { httpReceiver, SIGNING_KEY } from "../support/receivers";
import { forwardingTo, standIn } from "../support/stand-in";

// Two consoles on one external PostgreSQL. The nodes are four proxies to one real JVM, and each records its requests.

test.describe.configure({ mode: "serial" });

const POLL_MS = 2_000;
const NODES = ["a", "b", "c", "d"];
const lifetime = new Lifetime();
const requests = [];
let env;
let cookie;
let first;
let second;

async function replica(variables = {}) {
  const own = await installation({ ...env, ...variables });
  lifetime.defer(own.remove);
  return own;
}

const apiOf = ({ url }) => apiClient(url, { cookie });
const pollsOf = (node) => requests.filter((each) => each.node === node && each.body.includes("HeapMemoryUsage"));

async function ownMetric({ url }, name) {
  const text = await (await fetch(`${url}/metrics`, { headers: { cookie } })).text();
  return Number(new RegExp(`^beandeck_console_${name} (.*)`, "m").exec(text)?.[1] ?? 0);
}

test.beforeAll(async () => {
  test.setTimeout(600_000);
  const postgres = await startThrowawayPostgres(lifetime);
  const DATABASE_URL = await postgres.database("shared");
  env = { DATABASE_URL, BEANDECK_SECRET: "s".repeat(32), BEANDECK_POLL_SECONDS: String(POLL_MS / 1000) };
  const lab = await startHost({ host: "eclipselink-5.0", connector: true });
  lifetime.defer(lab.stop);

  // Both at once, on an empty database: one migrates, and one makes the admin.
  [first, second] = [await replica(), await replica()];
  const printed = (await Promise.all([first.start("serve"), second.start("serve")])).map(signInPrinted);
  const accounts = printed.filter(({ password }) => password);
  expect(accounts).toHaveLength(1);
  cookie = await sessionCookie(first.url, accounts[0]);

  const forward = forwardingTo(lab.jolokia.url);
  for (const node of NODES) {
    const url = await standIn((body, authorization) => {
      if (authorization) requests.push({ node, body, at: Date.now() });
      return forward(body, authorization);
    }, lifetime);
    expect((await apiOf(second).call("POST", "/nodes", { app: "lab", node, ...lab.jolokia, url })).status).toBe(201);
  }
});

test.afterAll(() => lifetime.end());

test("the shards of /metrics have each node once", async () => {
  const nodesIn = async ({ url }, shard) => {
    const text = await (await fetch(`${url}/metrics?shards=2&shard=${shard}`, { headers: { cookie } })).text();
    return [...text.matchAll(/^beandeck_node_up\{.*node="(\w)"/gm)].map(([, node]) => node);
  };
  const shards = [await nodesIn(first, 0), await nodesIn(second, 1)];
  expect([shards[0].length, shards.flat().sort()]).toEqual([2, NODES]);
});

test("each node is polled by one replica in each interval, and both do their part", async () => {
  await expect.poll(() => ownMetric(first, "replicas")).toBe(2);
  await polls(apiOf(first), { app: "lab" }, 1);
  const done = () =>
    Promise.all([first, second].map((each) => ownMetric(each, 'poll_duration_seconds_count{outcome="answered"}')));
  const before = await done();
  requests.length = 0;
  await polls(apiOf(first), { app: "lab" }, 5);

  for (const node of NODES) {
    // A request may be late into the next interval, so the count is what shows a double.
    const times = pollsOf(node).map(({ at }) => Math.floor(at / POLL_MS));
    expect(times.length).toBeGreaterThanOrEqual(4);
    expect(times.length).toBeLessThanOrEqual(times.at(-1) - times[0] + 2);
  }
  for (const [index, count] of (await done()).entries()) expect(count).toBeGreaterThan(before[index]);
});

test("a page on one replica shows at once what is done on the other", async ({ browser }) => {
  const context = await browser.newContext();
  await giveCookie(context, first.url, cookie);
  const page = await context.newPage();
  await page.goto(`${first.url}/apps/lab/caches`);
  await expect(row(page, "Caches", "Country")).toBeVisible();

  // Nothing but the relay tells the first replica of a change that belongs to no app.
  const stream = await fetch(`${first.url}/api/v1/stream`, { headers: { cookie } });
  await apiOf(second).call("POST", "/users", { email: "new@example.test", role: "viewer" });
  for await (const events of stream.body.pipeThrough(new TextDecoderStream())) if (events.includes("null")) break;

  await apiOf(second).act({ kind: "cache.configure", entity: "Country", size: 4321, nodes: ["a"] }, "lab");
  await expect(row(page, "Caches", "Country")).toContainText("4,321");
  await context.close();
});

test("an alert is sent once, and a timed action is reverted once", async () => {
  const api = apiOf(first);
  const hook = await httpReceiver();
  lifetime.defer(hook.close);
  await api.call("POST", "/alert-channels", { name: "pager", kind: "webhook", url: hook.url, key: SIGNING_KEY });
  const rule = { name: "Threads", metric: "jvm_threads", above: 1, for: "0s", labels: { node: "a" } };
  expect((await api.call("POST", "/alert-rules", rule)).status).toBe(201);
  requests.length = 0;
  await api.act({ kind: "cache.configure", entity: "Country", size: 99, nodes: ["b"], revertAfter: "5s" }, "lab");

  const reverts = async () => (await api.get("/audit?app=lab")).items.filter(({ title }) => title.startsWith("Revert"));
  await expect.poll(reverts).toMatchObject([{ results: [{ outcome: "applied" }] }]);
  await polls(api, { app: "lab" }, 3);
  expect(await reverts()).toHaveLength(1);
  expect(requests.filter(({ body }) => body.includes('"operation":"configure"'))).toHaveLength(2);
  expect(hook.requests.filter(({ json }) => json.data.rule === "Threads")).toHaveLength(1);
});

test("a console with another key or interval is refused, with the cause", async () => {
  const [otherKey, otherPace] = [{ BEANDECK_SECRET: "x".repeat(32) }, { BEANDECK_POLL_SECONDS: "7" }];
  await expect((await replica(otherKey)).start("serve")).rejects.toThrow("Give each the same BEANDECK_SECRET");
  await expect((await replica(otherPace)).start("serve")).rejects.toThrow("polls every 2 s");
});

test("the nodes of a replica that is killed are polled again within 15 seconds", async () => {
  // In the middle of a poll, which is the worst moment: its lease has to run out.
  requests.length = 0;
  await expect.poll(() => requests.length, { intervals: [2] }).toBeGreaterThan(0);
  await first.stop("SIGKILL");
  const killedAt = Date.now();
  const answeredSince = async () =>
    (await apiOf(second).get("/nodes")).items.filter(({ answeredAt }) => Date.parse(answeredAt) > killedAt);
  await expect.poll(answeredSince, { timeout: 15_000, intervals: [200] }).toHaveLength(NODES.length);
  await expect.poll(() => ownMetric(second, "replicas")).toBe(1);
});
