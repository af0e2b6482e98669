import { setTimeout as sleep } from "node:timers/promises";
import { ResultAsync } from "neverthrow";
import { asJson } from "../db/json";
import { probesOf } from "../feature";
import { connect } from "../fleet/connect";
import { pollSeconds } from "../history/own-metrics";
import { logFailure } from "../lifecycle/log";
import { type Running, repeat } from "../lifecycle/repeat";
import type { Services } from "../services";
import { type Lease, nextDue, takeLeases } from "./leases";
import { poll } from "./poll";

const TICK_MS = 200;

/** Polls each node once per interval. No poll waits for another, so a frozen JVM delays nobody else. */
export function startCollector(services: Services): Running {
  const underWay = new Set<Promise<void>>();
  const ticks = repeat("Collecting", TICK_MS, async () => {
    for (const lease of await takeLeases(services.db)) {
      const polling = collect(services, lease).finally(() => underWay.delete(polling));
      underWay.add(polling);
    }
  });
  return {
    async stop() {
      await ticks.stop();
      await Promise.all(underWay);
    },
  };
}

/** Polls out of turn, so that whoever just changed a node reads their own write. Gives up after a second of waiting. */
export async function collectNow(services: Services, nodeIds: readonly number[]): Promise<void> {
  await Promise.all(
    nodeIds.map(async (nodeId) => {
      // A poll under way may have read before the change, so wait for it to end and take the next.
      for (let attempt = 0; attempt < 20; attempt++) {
        const [lease] = await takeLeases(services.db, [nodeId]);
        if (lease) return collect(services, lease, true);
        await sleep(50);
      }
    }),
  );
}

async function collect(services: Services, lease: Lease, afterChange = false): Promise<void> {
  try {
    await pollAndStore(services, lease, afterChange);
  } catch (error) {
    logFailure(`Polling node ${lease.nodeId}`, error);
  }
}

async function pollAndStore(
  { db, vault, history, changes, features, settings }: Services,
  lease: Lease,
  afterChange: boolean,
): Promise<void> {
  const node = await db.node.findUnique({ where: { id: lease.nodeId } });
  if (!node) return;
  const probes = await Promise.all(probesOf(features).map((probe) => probe.forApp?.(db, node.app) ?? probe));
  const timed = pollSeconds.startTimer();
  const now = Date.now();
  const timing = { now, maxGapMs: 3 * settings.pollMs, afterChange };
  const result = await connect(vault, node).asyncAndThen(
    (jvm) => new ResultAsync(poll(jvm, probes, lease.readings, timing)),
  );

  const stored = await db.$transaction(async (tx) => {
    const { count } = await tx.nodeState.updateMany({
      where: { nodeId: node.id, lease: lease.token },
      data: {
        lease: null,
        leaseUntil: null,
        dueAt: nextDue(node.id, now, settings.pollMs),
        polledAt: new Date(now),
        ...result.match(
          ({ readings }) => ({ answeredAt: new Date(now), problem: null, missedPolls: 0, readings: asJson(readings) }),
          ({ reason }) => ({ problem: reason, missedPolls: { increment: 1 } }),
        ),
      },
    });
    // The lease is gone when the node was edited or removed meanwhile, or when this console stalled.
    if (count === 0 || result.isErr()) return count > 0;
    for (const probe of probes) {
      const last = result.value.readings[probe.name]?.last;
      if (last?.at === now) await probe.record?.(tx, node.id, last.value);
    }
    return true;
  });
  if (stored && result.isOk()) await history.append(node.id, now, result.value.series);
  timed({ outcome: result.isOk() ? "answered" : "unanswered" });
  changes.publish({ app: node.app });
}
