import { okAsync, ResultAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy, sum } from "@/lib/base/values/collections";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import { type QueryStatistic, readQueries } from "./activity";
import { isVerbose } from "./choices";
import { readUnitDetails, type UnitDetails } from "./details";
import { readUnits, type Unit } from "./read";

/** What a unit's findings are drawn from. A field is undefined where only the connector could tell. */
export interface Setup extends Pick<UnitDetails, "statementCache" | "weaving" | "tuner" | "batchWriting"> {
  unit: string;
  /** Set where the levels are those of the application's logging system. */
  hasOwnLogging?: boolean;
  /** The levels that log every statement. Without a category it is the unit's own. */
  verbose: { category?: string; level: string }[];
  /** Statements since the node started, or since its statistics were reset. */
  statements: number;
  writes: number;
  relations: RelationLoads[];
}

interface RelationLoads {
  /** Such as "Book.author". */
  relation: string;
  entity: string | null;
  loads: number;
  /** The statements that read the entity which has the relation. */
  ownerReads: number;
}

export const setupProbe = occasionalProbe({
  name: "unit-setup",
  title: "Settings of persistence units",
  everyPolls: 12,
  read: (jvm) => readUnits(jvm).andThen((units) => ResultAsync.combine(units.map((unit) => readSetup(jvm, unit)))),
});

function readSetup(jvm: Jvm, unit: Unit): Reply<Setup> {
  const activity = unit.capabilities.includes("unit.queries") ? readQueries(jvm, unit.unit) : okAsync({ queries: [] });
  return ResultAsync.combine([readUnitDetails(jvm, unit), activity]).map(([details, { queries }]) =>
    setupOf(unit.unit, details, queries),
  );
}

export function setupOf(unit: string, details: UnitDetails, queries: QueryStatistic[]): Setup {
  const { statementCache, weaving, tuner, batchWriting, logLevel, ownLogLevels = {}, live } = details;
  const levels = [
    { level: logLevel },
    ...Object.entries(ownLogLevels).map(([category, level]) => ({ category, level })),
  ];
  const runs = (matches: (query: QueryStatistic) => boolean): number =>
    sum(queries.filter(matches), ({ count }) => count);
  const isWrite = ({ sql }: QueryStatistic): boolean => /^\s*(INSERT|UPDATE|DELETE)\b/i.test(sql);
  return {
    unit,
    statementCache,
    weaving,
    tuner,
    batchWriting,
    hasOwnLogging: details.offeredLogLevels !== undefined,
    // Under a logging framework these levels decide nothing.
    verbose: live?.logLevel === false ? [] : levels.filter(({ level }) => isVerbose(level)),
    statements: runs(() => true),
    writes: runs((query) => query.entity !== null && isWrite(query)),
    relations: groupBy(
      queries.flatMap(({ relation, ...query }) => (relation === null ? [] : [{ ...query, relation }])),
      ({ relation }) => relation,
    ).map(([{ relation, entity }]) => ({
      relation,
      entity,
      loads: runs((query) => query.relation === relation),
      ownerReads: runs(
        (query) => !isWrite(query) && relation.startsWith(`${query.entity}.`) && query.relation !== relation,
      ),
    })),
  };
}
