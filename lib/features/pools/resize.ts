import { err, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { count } from "@/lib/base/values/typed-input";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, expectValues } from "@/lib/engine/contracts/action";
import { rowsOf } from "@/lib/engine/fleet/combine";
import { readDemand } from "./analysis/probe";
import { type Prediction, predict } from "./analysis/sizing";
import { describeExcess, excessesOf } from "./database-limit";
import { poolDesiredState } from "./desired-state";
import type { Pool } from "./pool";
import { poolProbe } from "./probe";
import { driverOf, readPools } from "./read";

const MAX_CONNECTIONS = 10_000;

const Input = z
  .strictObject({
    pool: text(500),
    unit: text(500)
      .nullish()
      .describe("The persistence unit, where the name alone is ambiguous; null for a data source"),
    min: count(0, MAX_CONNECTIONS).optional(),
    max: count(1, MAX_CONNECTIONS).optional(),
  })
  .refine(({ min, max }) => min !== undefined || max !== undefined, "Give a min or a max")
  .refine(({ min = 0, max = MAX_CONNECTIONS }) => min <= max, {
    path: ["min"],
    error: "must not be above the maximum",
  });

export const resizePool = defineAction({
  kind: "pool.resize",
  summary: "Change a connection pool's minimum or maximum",
  role: "operator",
  affects: "pool",
  input: Input,
  title: ({ pool, min, max }) => {
    const parts = [...(min === undefined ? [] : [`minimum ${min}`]), ...(max === undefined ? [] : [`maximum ${max}`])];
    return `Set the pool ${pool} to ${listed(parts)}`;
  },
  preview: (jvm, input) =>
    readPool(jvm, input.pool, input.unit).andThen((pool) => {
      if (pool.readOnlyBecause) return err(failure("unsupported", pool.readOnlyBecause));
      // HikariCP's default is a minimum equal to the maximum, so lowering the maximum alone has to take it along.
      const { max = pool.max, min = Math.min(pool.min, max) } = input;
      const fields = [
        ...(input.min === undefined && min === pool.min ? [] : ["min"]),
        ...(input.max === undefined ? [] : ["max"]),
      ];
      if (min > max) return err(failure("invalid", `The minimum ${min} would be above the pool's maximum of ${max}.`));
      const demand = (pool.active ?? 0) + (pool.waiting ?? 0);
      return predictionFor(jvm, pool, max).map((prediction) => ({
        target: { pool: { ...pool, usage: null }, to: { min, max }, prediction },
        subject: { names: { unit: pool.unit, pool: pool.name }, fields, epoch: pool.epoch ?? "" },
        before: { min: pool.min, max: pool.max },
        after: { min, max },
        effects: [
          ...effectOf(pool, max),
          ...(max > pool.max && !pool.database
            ? ["The database's connection limit is not known, so it has not been checked."]
            : []),
        ],
        risks:
          max < pool.max && max < demand
            ? [`${counted(demand, "thread")} hold or want a connection now, so some will wait.`]
            : [],
      }));
    }),
  risksTogether: (targets, nodes) => {
    const [first] = targets.values();
    if (!first || first.pool.unit !== null || ![...targets.values()].some(({ pool, to }) => to.max > pool.max))
      return [];
    const resized = first.pool;
    const rows = rowsOf(nodes, poolProbe);
    const isResized = ({ name, unit }: Pool): boolean => name === resized.name && unit === null;
    const after = nodes.flatMap(({ name: node }) => {
      const own = rows.filter((pool) => pool.node === node);
      const present = own.find((pool) => isResized(pool) && pool.reading === "fresh");
      // A node that is down or starting gets the new size when it is back.
      const target = targets.get(node) ?? (present ? undefined : first);
      return target ? [...own.filter((pool) => !isResized(pool)), { ...target.pool, node, max: target.to.max }] : own;
    });
    return excessesOf(after)
      .filter(({ pools }) => pools.some(({ name }) => name === resized.name))
      .map(describeExcess);
  },
  apply: (jvm, { pool, to, prediction }, operationId) =>
    driverOf(pool)
      .resize(jvm, pool, to, operationId)
      .map((applied) => (prediction ? { ...applied, report: { ...applied.report, prediction } } : applied)),
  readBack: (jvm, { pool, to }) =>
    readPool(jvm, pool.name, pool.unit).map(({ min, max }) => expectValues(to, { min, max })),
  receipt: (jvm, { pool }, operationId) => driverOf(pool).receipt?.(jvm, pool, operationId),
  inverse: ({ pool, unit }, { min, max }) => ({ pool, unit, min, max }),
  desiredState: poolDesiredState,
});

function effectOf(pool: Pool, max: number): string[] {
  const effects = driverOf(pool).effects?.(pool);
  return effects && max !== pool.max ? [effects[max > pool.max ? "growing" : "shrinking"]] : [];
}

function predictionFor(jvm: Jvm, { name, usage }: Pool, max: number): Reply<Prediction | undefined> {
  if (!usage) return okAsync(undefined);
  // The change matters more than the forecast.
  return readDemand(jvm, name)
    .map((demand) => predict(name, demand, max))
    .orElse(() => okAsync(undefined));
}

function readPool(jvm: Jvm, name: string, unit: string | null | undefined): Reply<Pool> {
  return readPools(jvm).andThen((pools) => {
    const matches = pools.filter((pool) => pool.name === name && (unit === undefined || pool.unit === unit));
    const [match] = matches;
    if (!match)
      return err(
        failure(
          "missing",
          `There is no pool "${name}"${unit ? ` in ${unit}` : ""}. The node has ${listed(pools.map(label))}.`,
        ),
      );
    return matches.length === 1
      ? ok(match)
      : err(failure("invalid", `The node has ${listed(matches.map(label))}. Choose one with "unit".`));
  });
}

function label({ name, unit }: Pool): string {
  return unit === null ? name : `${name} (unit ${unit})`;
}
