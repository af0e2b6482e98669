import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { count } from "@/lib/base/values/typed-input";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, expectValues } from "@/lib/engine/contracts/action";
import { poolDesiredState } from "./desired-state";
import type { Pool } from "./pool";
import { DRIVERS, poolProbe } from "./probe";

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
      return ok({
        target: { pool, to: { min, max } },
        subject: { names: { unit: pool.unit, pool: pool.name }, fields, epoch: pool.epoch ?? "" },
        before: { min: pool.min, max: pool.max },
        after: { min, max },
        effects: effectOf(pool, max),
        risks:
          max < pool.max && max < demand
            ? [`${counted(demand, "thread")} hold or want a connection now, so some will wait.`]
            : [],
      });
    }),
  apply: (jvm, { pool, to }, operationId) => DRIVERS[pool.kind].resize(jvm, pool, to, operationId),
  readBack: (jvm, { pool, to }) =>
    readPool(jvm, pool.name, pool.unit).map(({ min, max }) => expectValues(to, { min, max })),
  receipt: (jvm, { pool }, operationId) => DRIVERS[pool.kind].receipt?.(jvm, pool, operationId),
  inverse: ({ pool, unit }, { min, max }) => ({ pool, unit, min, max }),
  desiredState: poolDesiredState,
});

function effectOf({ kind, max }: Pool, newMax: number): string[] {
  return newMax === max ? [] : [DRIVERS[kind].effects?.[newMax > max ? "growing" : "shrinking"] ?? []].flat();
}

function readPool(jvm: Jvm, name: string, unit: string | null | undefined): Reply<Pool> {
  return poolProbe.read(jvm).andThen((pools) => {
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
