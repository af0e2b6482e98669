import { setTimeout as sleep } from "node:timers/promises";
import { ResultAsync } from "neverthrow";
import { logFailure } from "@/lib/base/log";
import { type Running, repeat } from "@/lib/base/repeat";
import { pollSeconds } from "@/lib/engine/contracts/own-metrics";
import type { Services } from "@/lib/engine/contracts/services";
import { connect } from "@/lib/engine/fleet/connect";
import type { Probe, StoredReadings } from "@/lib/engine/readings/probe";
import type { Share } from "@/lib/engine/replicas/membership";
import { type Lease, leaseDue, leaseNow } from "./leases";
import { poll } from "./poll";
import { recordPoll, recordPollFailure } from "./store-poll";

const TICK_MS = 200;
/** More would keep what each poll allocates alive for V8 to move, and fewer would take more leases. */
const BATCH = 32;
const BATCH_WAIT_MS = 50;

/**
 * Polls each node once per interval. A batch is waited for only briefly, so a frozen JVM delays nobody else. One batch is
 * stored while the next is asked, and no more: a console that is behind polls less often, rather than taking on ever
 * more than it can end.
 */
export function startCollector(services: Services, share: () => Share): Running {
  const underWay = new Set<Promise<void>>();
  const storing = new Set<Promise<void>>();
  let storingBefore: Promise<unknown> | undefined;
  const ticks = repeat("Collecting", TICK_MS, async (stopping) => {
    for (let more = true; more && !stopping.aborted; ) {
      await storingBefore;
      storingBefore = Promise.allSettled(storing);
      const leases = await leaseDue(services.db, share(), services.settings.pollMs, BATCH);
      more = leases.length === BATCH;
      if (leases.length === 0) return;
      const polling = tracked(underWay, collect(services, leases, { storing }));
      if (more) await Promise.race([polling, sleep(BATCH_WAIT_MS)]);
    }
  });
  return {
    async stop() {
      await ticks.stop();
      await Promise.all(underWay);
    },
  };
}

/** Polls now, outside the schedule, so that the caller who changed a node reads their own write. Gives up after a second of waiting. */
export async function collectNow(services: Services, nodeIds: readonly number[]): Promise<void> {
  await Promise.all(
    nodeIds.map(async (nodeId) => {
      // A poll under way may have read before the change, so wait for it to end and take the next.
      for (let attempt = 0; attempt < 20; attempt++) {
        const lease = await leaseNow(services.db, nodeId);
        if (lease) return collect(services, [lease], { afterChange: true });
        await sleep(50);
      }
    }),
  );
}

interface CollectOptions {
  afterChange?: boolean;
  /** Holds the polls that have been answered and are not yet stored. */
  storing?: Set<Promise<void>>;
}

function tracked(set: Set<Promise<void>> | undefined, work: Promise<void>): Promise<void> {
  set?.add(work);
  return work.finally(() => set?.delete(work));
}

async function collect(services: Services, leases: Lease[], options: CollectOptions): Promise<void> {
  try {
    const stored = await services.readings.load(leases);
    const probeFor = await Promise.all(services.probes.map((probe) => probe.byApp?.(services.db) ?? (() => probe)));
    await Promise.all(
      leases.map((lease) => {
        const probes = probeFor.map((ofApp) => ofApp(lease.app));
        return pollAndStore(services, lease, probes, stored.get(lease.nodeId) ?? {}, options).catch((error: unknown) =>
          logFailure(`Polling node ${lease.nodeId}`, error),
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
  { afterChange, storing }: CollectOptions,
): Promise<void> {
  const { vault, changes, settings, readings } = services;
  const timed = pollSeconds.startTimer();
  const now = Date.now();
  const timing = { now, maxGapMs: 3 * settings.pollMs, afterChange };
  const pollCache = readings.pollCacheOf(lease);
  const result = await connect(vault, lease).asyncAndThen(
    (jvm) => new ResultAsync(poll(jvm, probes, stored, timing, pollCache)),
  );
  await tracked(
    storing,
    result.match(
      (answer) => recordPoll(services, lease, now, probes, answer),
      ({ reason }) => recordPollFailure(services, lease, now, reason),
    ),
  );
  timed({ outcome: result.isOk() ? "answered" : "unanswered" });
  changes.publish({ app: lease.app, polled: !afterChange });
}
