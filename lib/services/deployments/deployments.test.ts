import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { startDns } from "@/e2e/support/dns";
import { startPod } from "@/e2e/support/pods";
import { POLL_MS } from "@/e2e/support/staged-console";
import { stagedFleet } from "@/e2e/support/staged-fleet";
import { ANOTHER_JVM, call as operation } from "@/lib/base/jolokia/jvm";
import { collectNow } from "@/lib/engine/collector/collector";
import { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import { connect } from "@/lib/engine/fleet/connect";
import { RemoteHistory } from "@/lib/engine/history/remote/remote-store";
import { WHOLE_FLEET } from "@/lib/engine/replicas/membership";
import { installDefaultRules } from "@/lib/services/alerts/rule";
import { discoverNodes } from "@/lib/services/nodes/discovery/follow";
import { retireNode } from "@/lib/services/nodes/retire";
import { findRollout, recogniseDeployments } from "./recognise";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const { stage, call, nodes, names, audit, retire } = stagedFleet();
const db = () => stage.services.db;
const registrar = (app) => ({ role: "registrar", apps: [app] });
const register = (node, { url }, app = "shop") =>
  call("POST", `/apps/${app}/registrations`, { node, url }, registrar(app));
const signOff = ({ url, startTime }, app = "shop") => call("POST", "/sign-offs", { url, startTime }, registrar(app));
const health = async () => (await call("GET", "/nodes")).items;
const chart = (range) => call("GET", `/apps/shop/history?series=load&range=${range}`);
const valuesOf = ({ series }) => series.map(({ node, means }) => [node, ...means.filter((mean) => mean !== null)]);

async function join(...names) {
  const pods = [];
  for (const name of names) {
    pods.push(await startPod());
    await register(name, pods.at(-1));
  }
  return pods;
}

async function poll(afterMs = POLL_MS) {
  stage.wait(afterMs);
  await collectNow(
    stage.services,
    (await nodes()).map(({ id }) => id),
  );
}

async function shutDown(...pods) {
  for (const pod of pods) {
    await signOff(pod);
    pod.stop();
  }
  await poll();
  await retire();
}

async function record(name, load) {
  const { id } = await db().node.findFirstOrThrow({ where: { name } });
  await stage.services.history.append(id, stage.now - 1, new Map([["load", load]]));
}

describe("a node is one JVM", () => {
  test("another JVM at its address is not read, asked or changed, and may register with its own app", async () => {
    const [pod] = await join("one");
    const [node] = await nodes();
    const jvm = () => connect(stage.services.vault, node)._unsafeUnwrap();
    const read = (client) => client.ask({ type: "read", mbean: "app:type=Tokens" }, z.string());
    const change = (client) => client.send(operation("app:type=Pool", "resize", 1), z.string());
    const previewing = jvm();
    expect([await read(previewing), await change(previewing)]).toMatchObject([
      { value: "secret" },
      { value: "secret" },
    ]);
    expect(await register("intruder", pod, "bank")).toMatchObject({ code: 409 });

    pod.replace();
    pod.asked.length = 0;
    const refusal = { error: { kind: "unreachable", reason: ANOTHER_JVM } };
    expect([await read(jvm()), await change(previewing)]).toMatchObject([refusal, refusal]);
    expect(pod.asked).toEqual([]);
    expect(await read(previewing)).toMatchObject(refusal);
    await poll();
    expect(await health()).toMatchObject([{ app: "shop", status: "unreachable", problem: ANOTHER_JVM }]);

    expect(await register("vault", pod, "bank")).toMatchObject({ code: 200, status: "up" });
    expect(await health()).toMatchObject([{ app: "bank", node: "vault" }]);
  });

  test("a restarted JVM registers again, and a node that an admin added needs nothing", async () => {
    const [registered] = await join("registered");
    const added = await startPod();
    await call("POST", "/nodes", { app: "shop", node: "added", url: added.url });
    for (const pod of [registered, added]) pod.replace();
    await poll();
    expect(await health()).toMatchObject([{ status: "up" }, { status: "unreachable" }]);
    expect(await register("registered", registered)).toMatchObject({ status: "up" });
  });

  test("hiding the start time neither passes for a known JVM nor keeps a JVM from joining", async () => {
    const [pod] = await join("one");
    pod.hidesStartTime = true;
    await poll();
    expect(await health()).toMatchObject([{ problem: ANOTHER_JVM }]);
    expect(await register("one", pod)).toMatchObject({ status: "up" });
  });

  test("a discovered node takes a new JVM only once DNS has had time to drop the address", async () => {
    const [dns, pod] = [await startDns(), await startPod()];
    onTestFinished(dns.stop);
    dns.zone["shop.test"] = { a: ["127.0.0.1"] };
    await call("POST", "/discoveries", { app: "shop", url: `shop.test:${pod.port}`, dnsServer: dns.server });
    await poll();
    pod.replace();
    for (const status of ["unreachable", "up"]) {
      await poll(20_000);
      await discoverNodes.run(stage.services);
      await poll();
      expect(await health()).toMatchObject([{ status }]);
    }
  });
});

describe("leaving", () => {
  const firing = async () => (await call("GET", "/alerts?state=firing")).items;

  async function watch(ms) {
    await installDefaultRules(stage.services, []);
    for (let passed = 0; passed < ms; passed += 2 * POLL_MS) {
      await poll(2 * POLL_MS);
      await stage.evaluate();
    }
  }

  test("a JVM that signs off is watched while it answers, and then retires without a finding or an alert", async () => {
    const [, pod] = await join("stays", "leaves");
    expect(await signOff(pod, "bank")).toMatchObject({ leaving: null });
    expect(await signOff({ ...pod, startTime: 1 })).toMatchObject({ leaving: null });
    expect(await signOff(pod)).toMatchObject({ leaving: { app: "shop", node: "leaves" } });
    await register("leaves", pod);
    await retire();
    expect(await names()).toEqual(["leaves", "stays"]);

    pod.stop();
    await watch(20_000);
    await retire();
    await watch(20_000);
    expect([await names(), await db().alert.count()]).toEqual([["stays"], 0]);
    expect((await audit()).at(-1)).toMatchObject({ kind: "node.retire", reason: "Its JVM signed off." });
  });

  test("a JVM that goes on registering takes its sign-off back", async () => {
    const [pod] = await join("one");
    await signOff(pod);
    await poll(MINUTE);
    await register("one", pod);
    expect(await nodes()).toMatchObject([{ signedOffAt: null }]);
  });

  test("pods that crash share one alert, except for one that is silenced", async () => {
    const [, ...crashing] = await join("a", "b", "c", "d");
    await call("POST", "/silences", { app: "shop", labels: "node=d", for: "1h", reason: "Known" });
    for (const pod of crashing) {
      pod.stop();
      await watch(10_000);
    }
    await watch(70_000);
    const alerts = (await firing()).sort((one, other) => one.title.localeCompare(other.title));
    expect(alerts).toMatchObject([
      { rule: "Node down", title: "2 nodes are unreachable", detail: expect.stringContaining("b and c") },
      { labels: { node: "d" } },
    ]);
  });

  test("an app that most of its nodes have left has one alert, also when none is left", async () => {
    const [last, ...others] = await join("a", "b", "c");
    await shutDown(...others);
    await watch(190_000);
    const [alert, ...more] = await firing();
    expect([alert, more]).toMatchObject([{ rule: "Capacity lost", title: "Down to 1 of 3 nodes" }, []]);
    await shutDown(last);
    await watch(10_000);
    expect(await firing()).toMatchObject([{ id: alert.id, title: "No node is left" }]);
    await join("d", "e");
    await watch(50_000);
    expect(await firing()).toEqual([]);
  });

  test("an app whose nodes have all retired is listed for as long as that is a finding", async () => {
    await shutDown(...(await join("a", "b")));
    expect((await call("GET", "/apps")).items).toMatchObject([
      { name: "shop", nodes: [], findings: [{ title: "No node is left" }], findingCounts: { critical: 1 } },
    ]);
    expect((await call("GET", "/apps", undefined, { role: "viewer", apps: ["bank"] })).items).toEqual([]);
    stage.wait(HOUR);
    expect((await call("GET", "/apps")).items).toEqual([]);
  });

  test("an app whose last node an admin has removed is not listed", async () => {
    const [pod] = await join("a", "b");
    await shutDown(pod);
    await call("DELETE", `/nodes/${(await nodes())[0].id}`, {});
    expect((await call("GET", "/apps")).items).toEqual([]);
  });
});

describe("history", () => {
  test("it outlasts a rolling deployment and the last node, for the whole retention", async () => {
    const old = await join("old-1", "old-2");
    await poll(HOUR);
    await record("old-1", 1);
    await record("old-2", 2);
    const began = stage.now;
    const fresh = [];
    for (const [index, pod] of old.entries()) {
      await recogniseDeployments.run(stage.services);
      expect((await chart("1h")).deployments).toEqual([]);
      fresh.push(...(await join(`new-${index + 1}`)));
      await shutDown(pod);
    }
    await record("new-1", 3);
    await Promise.all([stage.services, stage.open()].map(recogniseDeployments.run));
    await recogniseDeployments.run(stage.services);
    expect((await chart("1h")).deployments).toMatchObject([{ at: began, title: "Deployment: 2 JVMs replaced" }]);
    expect((await chart("1h")).changes).toEqual([]);

    await shutDown(...fresh);
    const all = [
      ["new-1", 3],
      ["old-1", 1],
      ["old-2", 2],
    ];
    expect([await names(), valuesOf(await chart("1h")).sort()]).toEqual([[], all]);
    for (const hours of [2, 25 * 24]) {
      stage.wait(hours * HOUR);
      await stage.services.history.maintain(stage.now);
      expect(valuesOf(await chart("30d")).sort()).toEqual(all);
    }
    await stage.services.history.maintain(stage.now + 11 * 24 * HOUR);
    expect([await db().sample.count(), await db().deployment.count(), (await chart("30d")).code]).toEqual([0, 0, 404]);
  });

  test("a node that comes back under its name is the same node, until an admin removes it", async () => {
    const [pod] = await join("one");
    const [{ id }] = await nodes();
    await record("one", 1);
    await shutDown(pod);
    await join("one");
    expect(await health()).toMatchObject([{ id: String(id), status: "up" }]);
    expect(valuesOf(await chart("1h"))).toEqual([["one", 1]]);
    await call("DELETE", `/nodes/${id}`, {});
    expect(await db().sample.count()).toBe(0);
  });

  test("many retired nodes share as many lines as ran at once", async () => {
    for (let round = 0; round < 7; round++) {
      await join(`a-${round}`, `b-${round}`);
      await record(`a-${round}`, 1);
      await record(`b-${round}`, 1);
      for (const node of await nodes()) await retireNode(db(), node, "Done.");
      stage.wait(MINUTE);
    }
    expect(valuesOf(await chart("1h"))).toEqual([1, 2].map((line) => [`retired nodes ${line}`, ...Array(7).fill(1)]));
  });

  test("a retired node's last polls are sent to a remote store once, and it is still asked for", async () => {
    const requests = [];
    const store = createServer(async (request, response) => {
      requests.push({ url: request.url, body: String(Buffer.concat(await request.toArray())) });
      response.end('{"data":{"result":[]}}');
    });
    await once(store.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => store.close().closeAllConnections());
    const url = `http://127.0.0.1:${store.address().port}`;
    const remote = new RemoteHistory(db(), RemoteSettings.parse({ write: `${url}/write`, query: url }));
    stage.services.history = remote;

    const [pod] = await join("one");
    const [{ id }] = await nodes();
    await record("one", 1);
    await shutDown(pod);
    stage.wait(20 * MINUTE);
    for (let round = 0; round < 2; round++) {
      await remote.maintain(stage.now);
      await remote.ship(WHOLE_FLEET);
    }
    expect([requests, await db().sample.count()]).toMatchObject([[{ url: "/write" }], 0]);
    await chart("1h");
    expect(new URLSearchParams(requests.at(-1).body).get("query")).toContain(`node_id=~"${id}"`);
  });
});

// Each JVM is its start and its end, in minutes.
test.each([
  ["all are stopped and then started", [[1, 60], [1, 60], [61], [62]], 2],
  ["a second set starts before the first ends", [[1, 65], [1, 65], [60], [60]], 2],
  ["one of two restarts", [[1, 60], [2], [61]], undefined],
  ["the app is scaled down", [[1, 8], [2], [2]], undefined],
  ["the app is back after an outage", [[1, 10], [60]], undefined],
])("when %s, a deployment is recognised or not", (_, jvms, replaced) => {
  const runs = jvms.map(([start, end]) => ({ startedAt: start * MINUTE, endedAt: end && end * MINUTE }));
  expect(findRollout(runs, 0)?.replaced).toBe(replaced);
});
