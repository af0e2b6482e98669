import { expect, test } from "vitest";
import { stagedConsole } from "@/e2e/support/staged-console";
import { pack } from "@/lib/engine/readings/packing";
import { leaseDue, leaseNow } from "./leases";

const stage = stagedConsole();

async function addNode(name, replicaId = null) {
  const state = { create: { replicaId, dueAt: new Date(0) } };
  return (await stage.services.db.node.create({ data: { app: "shop", name, url: name, state } })).id;
}

test("another console reads each poll whole, whether or not its constant part was written again", async () => {
  const { db, readings } = stage.services;
  const nodeId = await addNode("shop-1");
  const [books, reviews] = [["Book"], ["Review"]];
  for (const [hits, constant] of [books, books, reviews, reviews, books].entries()) {
    const { token, version } = await leaseNow(db, nodeId);
    const stored = { caches: { last: { at: 1, value: { constant, hits } } } };
    await readings.save({ nodeId, token, version, at: 1, dueAt: 2, packed: pack(stored) });
    const other = stage.open().readings;
    expect((await other.load([{ nodeId, version: version + 1 }])).get(nodeId)).toEqual(stored);
  }
});

test("a console that has just started leaves the agents of the one before it time to come back", async () => {
  const [polled, back, away] = [await addNode("polled"), await addNode("back", "new"), await addNode("away", "old")];
  const leased = async (awaitsAgents) =>
    (await leaseDue(stage.services.db, { index: 0, count: 1, replicaId: "new", awaitsAgents }, 5_000)).map(
      ({ nodeId }) => nodeId,
    );
  expect(new Set(await leased(true))).toEqual(new Set([polled, back]));
  expect(await leased(false)).toEqual([away]);
});
