import { expect, test } from "vitest";
import { RETIRE_AFTER_MS, stagedFleet } from "@/e2e/support/staged-fleet";
import { NodeInput, storeNode } from "./node-store";

const { stage, ports, call, nodes, names, audit, pass, retire } = stagedFleet();

const at = (index) => `http://127.0.0.1:${ports[index]}/jolokia/`;
const register = (node, index, more = {}, app = "shop") =>
  call("POST", `/apps/${app}/registrations`, { node, url: at(index), ...more }, { role: "registrar", apps: ["shop"] });
const declare = (input) =>
  stage.services.db.$transaction(async (tx) => storeNode(tx, stage.services.vault, NodeInput.parse(input), "config"));

test("repeats leave one node and one audit entry, even at the same moment", async () => {
  const replies = await Promise.all([1, 2, 3].map(() => register("one", 0, { user: "u", password: "s3cret" })));
  expect(replies.map(({ code }) => code)).toEqual([200, 200, 200]);
  expect(await audit()).toMatchObject([{ kind: "node.register", title: "Register the node one" }]);

  await register("one", 0, { user: "u", password: "an0ther" });
  expect((await audit())[1].results).toMatchObject([{ after: { password: "replaced" } }]);
  expect(JSON.stringify([await audit(), await nodes(), replies])).not.toMatch(/s3cret|an0ther/);
});

test("a node keeps its identity when its address or its name changes, and its password does not follow", async () => {
  await register("one", 0, { user: "u", password: "s3cret" });
  const [{ id }] = await nodes();
  await register("one", 1, { user: "u" });
  expect(await nodes()).toMatchObject([{ id, url: at(1), sealedPassword: null }]);
  await register("uno", 1);
  expect(await nodes()).toMatchObject([{ id, name: "uno" }]);
});

test("a node that is given the address of another makes that one retire", async () => {
  await register("one", 0);
  await register("two", 1);
  await register("one", 1);
  expect(await nodes()).toMatchObject([{ name: "one", url: at(1) }]);
  expect((await audit())[2]).toMatchObject({ kind: "node.retire", reason: "Its address now belongs to one." });
});

test("a registrar changes no node of an admin, of the file or of another app, and reads nothing", async () => {
  await call("POST", "/nodes", { app: "shop", node: "kept", url: at(0), user: "u", password: "p" });
  await call("POST", "/apps/bank/registrations", { node: "vault", url: at(1) });
  await declare({ app: "shop", node: "declared", url: `${at(0)}other` });
  const before = await nodes();

  for (const name of ["kept", "declared"]) expect(await register(name, 2)).toMatchObject({ code: 409 });
  expect(await register("new", 0, { user: "x", password: "y" })).toMatchObject({ code: 200, node: "kept" });
  expect(await register("new", 1)).toMatchObject({ code: 409, detail: "url: is the address of a node of another app" });
  expect(await register("vault", 2, {}, "bank")).toMatchObject({ code: 403 });
  expect(await register("new", 2, { origin: "config" })).toMatchObject({ code: 400 });
  expect(await call("GET", "/nodes", undefined, { role: "registrar", apps: [] })).toMatchObject({ code: 403 });
  expect(await nodes()).toEqual(before);
});

test("a declared node is stored by name, and the API neither edits nor removes it", async () => {
  const input = { app: "shop", node: "one", url: at(0), token: "t0ken" };
  const changed = async (declared) => (await declare(declared))._unsafeUnwrap().changed;
  expect([await changed(input), await changed(input), await changed({ ...input, url: at(1) })]).toEqual([
    true,
    false,
    true,
  ]);
  const [{ id }] = await nodes();
  for (const method of ["PATCH", "DELETE"]) {
    expect(await call(method, `/nodes/${id}`, {})).toMatchObject({
      code: 409,
      detail: expect.stringContaining("file"),
    });
  }
});

test("only a node that came by itself retires, once, and not before its time", async () => {
  await call("POST", "/nodes", { app: "shop", node: "added", url: at(0) });
  await declare({ app: "shop", node: "declared", url: `${at(0)}other` });
  await register("alive", 1);
  await register("gone", 2, { origin: "attached" });
  await pass(RETIRE_AFTER_MS - 5_000, ["alive"]);
  await retire();
  expect(await names()).toContain("gone");

  await pass(10_000, ["alive"]);
  await Promise.all([retire(), retire({ ...stage.services, db: stage.open().db })]);
  expect(await names()).toEqual(["added", "alive", "declared"]);
  expect((await audit()).filter(({ kind }) => kind === "node.retire")).toMatchObject([
    { title: "Retire the node gone", actor: "Beandeck", reason: "It has been gone for 1m." },
  ]);
});

test("time in which no console ran does not count, nor does silence of a node that still registers", async () => {
  await register("alive", 0);
  await register("one", 1);
  stage.wait(100 * RETIRE_AFTER_MS);
  await pass(5_000, ["alive"]);
  await retire();
  await pass(2 * RETIRE_AFTER_MS, ["alive"]);
  await register("one", 1);
  await retire();
  expect(await names()).toEqual(["alive", "one"]);
});

test("an app of which nothing answers stays for a day", async () => {
  await register("one", 0);
  await pass(23 * 3_600_000);
  await retire();
  expect(await names()).toEqual(["one"]);
  await pass(2 * 3_600_000);
  await retire();
  expect(await names()).toEqual([]);
});
