import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import { askPool, dataSource } from "../providers/data-source";
import { Pairs } from "../usage/schema";
import { type NamedRelation, readRelationNamer } from "./relations";

/** What was measured at the pool's present maximum, over the last one to two days. */
const Demand = z.object({
  max: z.number(),
  measuredMs: z.number(),
  /** Borrows by the number of threads that had or wanted a connection. */
  wanted: Pairs,
  /** These three are by the number of connections in use. */
  loans: Pairs,
  heldMicros: Pairs,
  databaseMicros: Pairs,
});
export type Demand = z.infer<typeof Demand>;

/** A query that runs for the rows of an earlier one. */
const ReportedLoop = z.object({
  parentSql: z.string(),
  sql: z.string(),
  callSite: z.string().nullable(),
  units: z.number(),
  statements: z.number(),
  totalMs: z.number(),
  writes: z.number(),
  keys: z.object({ capacity: z.number(), lookups: z.number(), repeated: z.number() }),
  firstSeenMsAgo: z.number(),
  lastSeenMsAgo: z.number(),
});
export type Loop = z.infer<typeof ReportedLoop> & { relation?: NamedRelation | undefined };

const Report = z.object({ demand: Demand, loops: z.array(ReportedLoop).max(200) });

export interface Analysis {
  pool: string;
  demand: Demand;
  loops: Loop[];
}

export function readDemand(jvm: Jvm, pool: string): Reply<Demand> {
  return askPool(jvm, pool, "analysis", Report).map(({ demand }) => demand);
}

export const analysisProbe = occasionalProbe<Analysis[]>({
  name: "pool-analysis",
  title: "Demand for connections",
  everyPolls: 6,
  read: (jvm) =>
    dataSource
      .read(jvm)
      .andThen((pools) =>
        ResultAsync.combine(
          pools
            .filter(({ usage }) => usage)
            .map(({ name }) => askPool(jvm, name, "analysis", Report).map((report) => ({ pool: name, ...report }))),
        ),
      )
      .andThen((pools) =>
        pools.some(({ loops }) => loops.length > 0)
          ? readRelationNamer(jvm).map((relationOf) =>
              pools.map((pool) => ({
                ...pool,
                loops: pool.loops.map((loop) => ({ ...loop, relation: relationOf(loop) })),
              })),
            )
          : okAsync(pools),
      ),
});
