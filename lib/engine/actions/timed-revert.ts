import { ResultAsync } from "neverthrow";
import { z } from "zod";
import type { TimedRevert } from "@/lib/base/db/generated/client";
import { findEntry, SettingSummary } from "@/lib/engine/audit/read";
import { recordRefusal } from "@/lib/engine/audit/write";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { loadApp, loadNodes } from "@/lib/engine/fleet/load";
import { REVERT } from "./request";
import { runAction } from "./runner";

const RETRY_MS = 5_000;
const WHY = "Its time limit has passed.";

/** Reverts the actions whose time is up. The timer is a row, so it outlasts a restart of the console. */
export const timedReverts: Job = {
  name: "Reverting timed actions",
  everyMs: 1_000,
  async run(services) {
    const due = await services.db.timedRevert.updateManyAndReturn({
      where: { dueAt: { lte: new Date() } },
      data: { dueAt: new Date(Date.now() + RETRY_MS) },
    });
    // Newest first: each restores the value that the one before it expects to find.
    for (const timer of due.sort((one, other) => Number(other.setAt) - Number(one.setAt)))
      await revert(services, timer);
  },
};

async function revert(services: Services, timer: TimedRevert): Promise<void> {
  const { actionId, app } = timer;
  const results = (await findEntry(services, app, actionId)).map((entry) => entry.results).unwrapOr([]);
  const fleet = (await loadNodes(services, app)).filter(({ name }) => timer.nodes.includes(name));
  const outcomeOn = (name: string): string | undefined => results.find(({ node }) => node === name)?.outcome;
  const pending = fleet.filter(({ name }) => outcomeOn(name) === "applied" || outcomeOn(name) === "unknown");

  // A node that is unreachable, or whose outcome is still open, keeps its timer.
  const reachable = pending.filter(({ name, status }) => status === "up" && outcomeOn(name) === "applied");
  const done =
    reachable.length > 0
      ? await revertOn(
          services,
          timer,
          reachable.map(({ name }) => name),
        )
      : [];
  const left = pending.map(({ name }) => name).filter((name) => !done.includes(name));
  if (left.length > 0) await services.db.timedRevert.updateMany({ where: { actionId }, data: { nodes: left } });
  else await services.db.timedRevert.deleteMany({ where: { actionId } });
  services.changes.publish({ app });
}

/** Returns the nodes that are done with: reverted, or refused for good, with an audit entry either way. */
async function revertOn(services: Services, timer: TimedRevert, candidates: string[]): Promise<string[]> {
  const { actionId: id, app, kind, setAt } = timer;
  const request = { kind: REVERT, id, reason: WHY };
  const preview = await runAction(services, THE_CONSOLE, app, { ...request, nodes: candidates, dryRun: true });
  if (preview.isErr()) {
    const intent = { title: "Revert a timed action", reason: WHY, input: { id }, nodes: candidates };
    await recordRefusal(services.db, { app, kind: REVERT }, intent, preview.error.detail);
    return candidates;
  }

  // A later timed action may have changed the value, and will put it back for this one to find.
  const overlaid = (await services.db.timedRevert.count({ where: { app, kind, setAt: { gt: setAt } } })) > 0;
  const nodes = preview.value.results
    .filter(({ outcome, silent }) => outcome === "ready" || !(silent || overlaid))
    .map(({ node }) => node);
  if (nodes.length === 0) return [];
  const run = await runAction(services, THE_CONSOLE, app, { ...request, nodes });
  return run
    .map(({ results }) =>
      results.filter(({ outcome, silent }) => outcome !== "unknown" && !silent).map(({ node }) => node),
    )
    .unwrapOr([]);
}

const PendingRevert = z.object({
  id: z.string().describe("The action's"),
  kind: z.string(),
  title: z.string(),
  input: z.record(z.string(), z.unknown()),
  setting: SettingSummary.optional(),
  nodes: z.array(z.string()),
  at: z.iso.datetime(),
  dueAt: z.iso.datetime(),
});

export const timedRevertEndpoints = [
  endpoint({
    route: "GET /apps/{app}/timed-reverts",
    summary: "The actions that will be reverted automatically, soonest first",
    role: "viewer",
    response: list(PendingRevert),
    handle: ({ services, params: { app } }) =>
      loadApp(services, app)
        .map(() => services.db.timedRevert.findMany({ where: { app }, orderBy: { dueAt: "asc" } }))
        .andThen((timers) =>
          ResultAsync.combine(
            timers.map(({ actionId, nodes, dueAt }) =>
              findEntry(services, app, actionId).map((entry) => ({ ...entry, nodes, dueAt: dueAt.toISOString() })),
            ),
          ),
        )
        .map((items) => ({ items })),
  }),
] as const;
