import { lockApp } from "@/lib/engine/actions/lock";
import { runAction } from "@/lib/engine/actions/runner";
import { recordRefusal } from "@/lib/engine/audit/write";
import { REVERT } from "@/lib/engine/contracts/action";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { loadNodes } from "@/lib/engine/fleet/load";
import { removeOverrides } from "./layers";
import { findNodeRecords, idOf, type NodeRecord, saveLayers } from "./store";
import { type Timer, timersIn } from "./timers";

const RETRY_MS = 5_000;
const WHY = "Its time limit has passed.";

/** Reverts the overrides whose time is up. They are in the database, so they outlast a restart of the console. */
export const overrideExpiry: Job = {
  name: "Reverting timed actions",
  everyMs: 1_000,
  async run(services) {
    const now = Date.now();
    const claimed = await services.db.nodeSetting.updateManyAndReturn({
      where: { dueAt: { lte: new Date(now) } },
      data: { dueAt: new Date(now + RETRY_MS) },
    });
    if (claimed.length === 0) return;
    const timers = timersIn(await findNodeRecords(services.db, { OR: claimed.map(idOf) }));
    for (const timer of timers.filter(({ until }) => until <= now)) await expire(services, timer);
  },
};

/** A node that does not answer keeps its override, and is tried again. */
async function expire(services: Services, timer: Timer): Promise<void> {
  const { app, actionId, parts } = timer;
  const nodeIds = parts.map(({ record }) => record.nodeId);
  const reachable = (await loadNodes(services, app, nodeIds)).filter(({ status }) => status === "up");
  if (reachable.length > 0) {
    const refusing = await revertOn(
      services,
      timer,
      reachable.map(({ name }) => name),
    );
    const records = parts.map(({ record }) => record).filter(({ node }) => refusing.includes(node.name));
    if (records.length > 0) await giveUp(services, app, actionId, records);
  }
  services.changes.publish({ app });
}

/** Returns the nodes that refuse the revert. The audit log has the reason. */
async function revertOn(services: Services, { actionId: id, app }: Timer, candidates: string[]): Promise<string[]> {
  const request = { kind: REVERT, id, reason: WHY };
  const preview = await runAction(services, THE_CONSOLE, app, { ...request, nodes: candidates, dryRun: true });
  if (preview.isErr()) {
    const intent = { title: "Revert a timed action", reason: WHY, input: { id }, nodes: candidates };
    await recordRefusal(services.db, { app, kind: REVERT }, intent, preview.error.detail);
    return candidates;
  }

  const nodes = preview.value.results.filter(({ silent }) => !silent).map(({ node }) => node);
  if (nodes.length === 0) return [];
  return runAction(services, THE_CONSOLE, app, { ...request, nodes })
    .map(({ results }) => results.filter(({ outcome, silent }) => outcome === "refused" && !silent))
    .map((refusals) => refusals.map(({ node }) => node))
    .unwrapOr([]);
}

/** The override ends all the same. If the node still has its value, the reconciler takes over. */
async function giveUp({ db }: Services, app: string, actionId: string, records: NodeRecord[]): Promise<void> {
  await db.$transaction(async (tx) => {
    await lockApp(tx, app);
    for (const record of await findNodeRecords(tx, { OR: records.map(idOf) }))
      await saveLayers(tx, record, removeOverrides(record, actionId));
  });
}
