import { afterEach, beforeEach, expect, test } from "vitest";
import { startDns } from "@/e2e/support/dns";
import { RETIRE_AFTER_MS, stagedFleet } from "@/e2e/support/staged-fleet";
import { decryptAddress } from "@/lib/engine/fleet/connect";
import { discoverNodes } from "./follow";
import { DiscoveryInput, storeDiscovery } from "./store";

const { stage, ports, call, nodes, names, audit, pass, retire } = stagedFleet();

const SERVICE = "shop.test";
const SRV = `_jolokia._tcp.${SERVICE}`;
let dns;
beforeEach(async () => {
  dns = await startDns();
});
afterEach(() => dns.stop());

const add = (url, more = {}) => call("POST", "/discoveries", { app: "shop", url, dnsServer: dns.server, ...more });
const status = async () => (await call("GET", "/discoveries")).items[0];
const opened = async () => (await nodes()).map((node) => decryptAddress(stage.services.vault, node)._unsafeUnwrap());

function lookAgain() {
  stage.wait(20_000);
  return discoverNodes.run(stage.services);
}

/** Each pod with the index of its port. */
function pods(portOf: Record<string, number>) {
  const named = Object.entries(portOf).map(([pod, index]) => [`${pod}.${SERVICE}`, ports[index]]);
  dns.zone = { [SRV]: { srv: named }, ...Object.fromEntries(named.map(([name]) => [name, { a: ["127.0.0.1"] }])) };
}

test("each address is a node with the credentials and the service's name for TLS, and IPv6 is the fallback", async () => {
  dns.zone[SERVICE] = { a: ["127.0.0.2", "127.0.0.1"], aaaa: ["1".padStart(32, "0")] };
  expect(
    await add(`https://${SERVICE}:${ports[0]}`, { token: "t0ken", originHeader: "http://localhost/" }),
  ).toMatchObject({ code: 201, nodes: 2 });
  expect(await opened()).toMatchObject(
    [1, 2].map((last) => ({
      url: `https://127.0.0.${last}:${ports[0]}/jolokia/`,
      token: "t0ken",
      serverName: SERVICE,
      originHeader: "http://localhost",
    })),
  );
  await lookAgain();
  expect((await audit()).map(({ kind }) => kind)).toEqual(["discovery.add", "node.discover", "node.discover"]);
  expect(JSON.stringify([await audit(), await status(), await nodes()])).not.toContain("t0ken");

  dns.zone[SERVICE].a = [];
  await lookAgain();
  expect(await names()).toContain(`[::1]:${ports[0]}`);
});

test("pods keep their identity through SRV records, even when they swap addresses", async () => {
  pods({ "shop-0": 0, "shop-1": 1 });
  await add(SRV, { user: "u", password: "p" });
  const [zero, one] = await nodes();
  pods({ "shop-0": 1, "shop-1": 0 });
  await lookAgain();
  expect(await nodes()).toMatchObject([
    { id: zero.id, name: "shop-0", url: one.url },
    { id: one.id, name: "shop-1", url: zero.url },
  ]);
  expect(await opened()).toMatchObject([{ password: "p" }, { password: "p" }]);
  expect((await audit()).at(-1).results).toMatchObject([{ before: { url: one.url }, after: { url: zero.url } }]);

  pods({ "shop-0": 1, "shop-2": 0 });
  await lookAgain();
  expect(await names()).toEqual(["shop-0", "shop-2"]);
});

test("a node retires when DNS says that it is gone and it is silent, and never while DNS fails", async () => {
  pods({ alive: 0, gone: 1, hung: 2 });
  await add(SRV);
  dns.failing = true;
  await pass(10 * RETIRE_AFTER_MS, ["alive"]);
  await lookAgain();
  await retire();
  expect(await status()).toMatchObject({ nodes: 3, problem: expect.stringContaining("reported a failure") });

  dns.failing = false;
  pods({ hung: 2 });
  await lookAgain();
  await retire();
  expect(await names()).toEqual(["alive", "hung"]);
});

test("a node that has left DNS retires as soon as it is silent", async () => {
  pods({ stays: 0, leaves: 1 });
  await add(SRV);
  pods({ stays: 0 });
  await lookAgain();
  await pass(5_000, ["stays"]);
  expect((await call("GET", "/apps/shop/findings")).items).toEqual([]);
  await retire();
  expect(await names()).toEqual(["stays"]);
  expect((await audit()).at(-1)).toMatchObject({ kind: "node.retire", reason: "It has left DNS." });
});

test("of two consoles, one asks", async () => {
  dns.zone[SERVICE] = { a: ["127.0.0.1"] };
  await add(`${SERVICE}:${ports[0]}`);
  dns.questions = 0;
  await Promise.all([discoverNodes.run(stage.services), discoverNodes.run(stage.open())]);
  expect(dns.questions).toBe(1);
});

test("an admin's node is left alone, and a name without records is called out", async () => {
  await call("POST", "/nodes", { app: "bank", node: "kept", url: `127.0.0.1:${ports[0]}` });
  expect((await add(SRV)).problem).toContain("has no records");
  pods({ "shop-0": 0 });
  await lookAgain();
  expect(await status()).toMatchObject({ nodes: 0, problem: expect.stringContaining("address of shop-0") });
  expect(await nodes()).toMatchObject([{ app: "bank", origin: "admin" }]);
});

test("an edit reaches the nodes, no secret follows to another name or DNS server, and removal takes the nodes", async () => {
  pods({ "shop-0": 0 });
  const { id } = await add(SRV, { user: "u", password: "old" });
  for (const edit of [{ url: `other.test:${ports[0]}` }, { dnsServer: `127.0.0.1:${ports[1]}` }]) {
    expect((await call("PATCH", `/discoveries/${id}`, edit)).detail).toContain("never sent to a new address");
  }
  await call("PATCH", `/discoveries/${id}`, { password: "new", app: "store" });
  expect(await opened()).toMatchObject([{ password: "new" }]);
  const [node] = await nodes();
  expect(node.app).toBe("store");
  expect(await call("PATCH", `/nodes/${node.id}`, { node: "x" })).toMatchObject({ code: 409 });
  await call("DELETE", `/discoveries/${id}`, {});
  expect(await names()).toEqual([]);
});

test("a declared discovery is stored by name, and the API neither edits nor removes it", async () => {
  const { db, vault } = stage.services;
  const input = DiscoveryInput.parse({ app: "shop", url: SRV, dnsServer: dns.server, token: "t0ken" });
  const declare = async () =>
    (await db.$transaction(async (tx) => storeDiscovery(tx, vault, input, "config")))._unsafeUnwrap().changed;
  expect([await declare(), await declare()]).toEqual([true, false]);
  for (const method of ["PATCH", "DELETE"]) {
    expect(await call(method, `/discoveries/${(await status()).id}`, {})).toMatchObject({ code: 409 });
  }
});

test.each([
  [{ url: "127.0.0.1:8778" }, "must have a DNS name"],
  [{ url: `${SRV}:8778` }, "must not have a port"],
  [{ dnsServer: "dns.test" }, "must be an IP address"],
  [{ dnsServer: "127.0.0.1:70000" }, "must be an IP address"],
])("%o is refused", async (input, cause) => {
  expect(await add(SRV, input)).toMatchObject({ code: 400, detail: expect.stringContaining(cause) });
});
