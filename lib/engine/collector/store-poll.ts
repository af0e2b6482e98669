import { databaseProblemBehind } from "@/lib/base/db/health";
import type { Services } from "@/lib/engine/contracts/services";
import { setInstance } from "@/lib/engine/fleet/instance";
import { pack } from "@/lib/engine/readings/packing";
import type { Probe } from "@/lib/engine/readings/probe";
import { startTimeProbe } from "@/lib/engine/readings/start-time";
import { missedPolls } from "./gaps";
import { type Lease, nextDue } from "./leases";
import type { Poll } from "./poll";

// A poll's readings are dropped if its lease is gone, as it is when the node was edited or removed meanwhile, or this
// console stalled.

export async function recordPoll(
  { db, readings: store, history, settings }: Services,
  { nodeId, token, version, url, instance }: Lease,
  now: number,
  probes: readonly Probe<unknown>[],
  { readings, series, countedSpans }: Poll,
): Promise<void> {
  const startTime = readings[startTimeProbe.name]?.last?.value;
  if (startTime) await setInstance(db, { id: nodeId, url, instance }, String(startTime), now);
  for (const probe of probes) {
    const last = readings[probe.name]?.last;
    if (last?.at !== now) continue;
    await probe.record?.(db, nodeId, last.value).catch(async (error: unknown) => {
      // Where the fault is the database's, the next poll brings the same again. Otherwise it would fail for ever.
      if (await databaseProblemBehind(db, error)) throw error;
      const reason = "The console's database refused a part of what the JVM reported.";
      readings[probe.name] = { last, problem: { unsupported: false, reason } };
    });
  }
  const missed = countedSpans.flatMap((span) => missedPolls(span, settings.pollMs));
  await Promise.all(missed.map((each) => history.append(nodeId, each.at, each.series)));
  // Before the lease is given back, so that a node never has two polls that a crash could lose.
  await history.append(nodeId, now, series);
  const dueAt = nextDue(nodeId, now, settings.pollMs).getTime();
  await store.save({ nodeId, token, version, at: now, dueAt, packed: pack(readings) });
}

export async function recordPollFailure(
  { db, settings }: Services,
  lease: Lease,
  now: number,
  problem: string,
): Promise<void> {
  await db.nodeState.updateMany({
    where: { nodeId: lease.nodeId, lease: lease.token },
    data: {
      lease: null,
      leaseUntil: null,
      dueAt: nextDue(lease.nodeId, now, settings.pollMs),
      polledAt: new Date(now),
      problem,
      missedPolls: { increment: 1 },
    },
  });
}
