import { setTimeout as sleep } from "node:timers/promises";
import { ResultAsync } from "neverthrow";
import { probesOf } from "../feature";
import { connect } from "../fleet/connect";
import { pollSeconds } from "../history/own-metrics";
import { logFailure } from "../lifecycle/log";
import { type Running, repeat } from "../lifecycle/repeat";
import type { Share } from "../replicas/membership";
import type { Services } from "../services";
import { type Lease, leaseDue, leaseNow, nextDue } from "./leases";
import { poll } from "./poll";
import type { Probe, StoredReadings } from "./probe";
import { pack } from "./reading-store";

const TICK_MS = 200;

/** Polls each node once per interval. No poll waits for another, so a frozen JVM delays nobody else. */
export function startCollector(services: Services, share: () => Share): Running {
  const underWay = new Set<Promise<void>>();
  const ticks = repeat("Collecting", TICK_MS, async () => {
    const leases = await leaseDue(services.db, share(), services.settings.pollMs);
    if (leases.length === 0) return;
    const polling = collect(services, leases).finally(() => underWay.delete(polling));
    underWay.add(polling);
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
        const lease = await leaseNow(services.db, nodeId);
        if (lease) return collect(services, [lease], true);
        await sleep(50);
      }
    }),
  );
}

async function collect(services: Services, leases: Lease[], afterChange = false): Promise<void> {
  try {
    const stored = await services.readings.load(leases);
    const probeFor = await Promise.all(
      probesOf(services.features).map((probe) => probe.byApp?.(services.db) ?? (() => probe)),
    );
    await Promise.all(
      leases.map((lease) => {
        const probes = probeFor.map((ofApp) => ofApp(lease.app));
        return pollAndStore(services, lease, probes, stored.get(lease.nodeId) ?? {}, afterChange).catch(
          (error: unknown) => logFailure(`Polling node ${lease.nodeId}`, error),
        );
      }),
    );
  } catch (error) {
    logFailure("Preparing polls", error);
  }
}

async function pollAndStore(
  services: Services,
  lease: Lease,
  probes: Probe<unknown>[],
  stored: StoredReadings,
  afterChange: boolean,
): Promise<void> {
  const { db, vault, history, changes, settings } = services;
  const timed = pollSeconds.startTimer();
  const now = Date.now();
  const timing = { now, maxGapMs: 3 * settings.pollMs, afterChange };
  const result = await connect(vault, lease).asyncAndThen((jvm) => new ResultAsync(poll(jvm, probes, stored, timing)));

  if (result.isErr()) await storeSilence(services, lease, now, result.error.reason);
  else {
    const { readings, series } = result.value;
    for (const probe of probes) {
      const last = readings[probe.name]?.last;
      if (last?.at === now) await probe.record?.(db, lease.nodeId, last.value);
    }
    if (await storeAnswer(services, lease, now, readings)) await history.append(lease.nodeId, now, series);
  }
  timed({ outcome: result.isOk() ? "answered" : "unanswered" });
  changes.publish({ app: lease.app, polled: !afterChange });
}

/** False if the lease is gone, as it is when the node was edited or removed meanwhile, or when this console stalled. */
async function storeAnswer(
  { db, readings: store, settings }: Services,
  { nodeId, token, version }: Lease,
  now: number,
  readings: StoredReadings,
): Promise<boolean> {
  const packed = pack(readings);
  const count = await db.$executeRaw`
    UPDATE "NodeState"
    SET lease = NULL, "leaseUntil" = NULL, "dueAt" = ${nextDue(nodeId, now, settings.pollMs)},
      "polledAt" = ${new Date(now)}, "answeredAt" = ${new Date(now)}, problem = NULL, "missedPolls" = 0,
      readings = ${packed.bytes}, version = ${version + 1}
    WHERE "nodeId" = ${nodeId} AND lease = ${token}`;
  if (count > 0) store.remember({ nodeId, version: version + 1 }, packed);
  return count > 0;
}

async function storeSilence({ db, settings }: Services, lease: Lease, now: number, problem: string): Promise<void> {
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
