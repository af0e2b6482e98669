import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { counted } from "@/lib/base/values/words";
import { gauge, samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { POOL_METRICS, poolLabels, USAGE_METRICS, usageValues } from "./metrics";
import type { Pool } from "./pool";
import { askPool } from "./providers/data-source";
import { readPools } from "./read";
import { figuresBetween, type UsageFigures } from "./usage/figures";
import { type NewSaturation, storeSaturations } from "./usage/saturations";
import { Saturation } from "./usage/schema";

const SATURATION = { saturation: gauge("pool_saturation", "Connections in use over the maximum, from 0 to 1") };

export interface PolledPool extends Pool {
  /** Since the poll before this one. */
  figures?: UsageFigures;
  /** The last saturation that has been fetched, and those that this poll fetched. */
  saturations?: { fetched: number; fresh: NewSaturation[] };
}

export const poolProbe: Probe<PolledPool[]> = {
  name: "pools",
  title: "Connection pools",
  read: (jvm, previous) =>
    readPools(jvm).andThen((pools) =>
      ResultAsync.combine(
        pools.map((pool) =>
          sincePreviousPoll(
            jvm,
            pool,
            previous?.value.find(({ usage, epoch }) => usage && epoch === pool.epoch),
          ),
        ),
      ),
    ),
  summarize: (pools) => counted(pools.length, "pool"),
  samples: (pools) =>
    pools.flatMap((pool) => [
      ...samplesOf(POOL_METRICS, pool, poolLabels(pool)),
      ...(pool.figures ? samplesOf(USAGE_METRICS, usageValues(pool.figures), poolLabels(pool)) : []),
    ]),
  derivedSamples: (pools) =>
    pools.flatMap((pool) => {
      const saturation = pool.active !== null && pool.max > 0 ? pool.active / pool.max : null;
      return samplesOf(SATURATION, { saturation }, poolLabels(pool));
    }),
  record: (db, nodeId, pools) =>
    storeSaturations(
      db,
      nodeId,
      pools.flatMap(({ saturations }) => saturations?.fresh ?? []),
    ),
};

const Saturations = z.object({ saturations: z.array(Saturation).max(100) });

function sincePreviousPoll(jvm: Jvm, pool: Pool, before: PolledPool | undefined): Reply<PolledPool> {
  const { usage, name, epoch = "" } = pool;
  if (!usage) return okAsync(pool);
  const fetched = before?.saturations?.fetched ?? 0;
  const polled = { ...pool, figures: figuresBetween(before?.usage, usage, pool), saturations: { fetched, fresh: [] } };
  // A connection test keeps nothing.
  if (usage.saturations <= fetched || !jvm.diagnostics) return okAsync(polled);
  return (
    askPool(jvm, name, "saturations", Saturations)
      .map(({ saturations }) => ({
        ...polled,
        saturations: {
          fetched: usage.saturations,
          fresh: saturations
            .filter(({ sequence }) => sequence > fetched)
            .map(({ ageMs, ...saturation }) => ({
              ...saturation,
              pool: name,
              epoch,
              at: Date.now() - Math.round(ageMs),
            })),
        },
      }))
      // The node keeps them for the next poll.
      .orElse(() => okAsync(polled))
  );
}
