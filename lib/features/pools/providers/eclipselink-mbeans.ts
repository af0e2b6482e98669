import { errAsync, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { call, type Jvm, type Reply } from "@/lib/base/jolokia/jvm";
import { findStockUnit, readStockUnits, type StockUnit } from "@/lib/protocols/eclipselink/units";
import { type Pool, type PoolDriver, uncounted } from "../pool";

const MaxAndMin = z.tuple([z.number(), z.number()]);

/** EclipseLink's own pools, as far as its own MBeans show them: sizes alone, and neither the read nor the sequence pool. */
export const stock: PoolDriver = {
  read: (jvm) =>
    readStockUnits(jvm)
      .andThen((units) => ResultAsync.combine(units.flatMap((unit) => unit.pools.map((name) => read(jvm, unit, name)))))
      // Under a DataSource, EclipseLink keeps a pool of size 0 that only passes requests on.
      .map((pools) => pools.filter(({ max }) => max > 0))
      // Sizes come from an operation. An agent that allows only reads must not cost the other kinds of pool.
      .orElse((problem) => (problem.kind === "refused" ? okAsync([]) : errAsync(problem))),

  resize: (jvm, { unit, name }, { min, max }) =>
    findStockUnit(jvm, unit ?? "")
      .andThen(({ session }) => jvm.send(call(session, "updatePoolSize", name, max, min), z.unknown()))
      .map(() => ({})),

  effects: () => ({
    growing: "Without the connector, a thread that is already waiting goes on waiting until a connection is returned.",
    shrinking: "Without the connector, surplus connections close only after their next use.",
  }),
};

function read(jvm: Jvm, { unit, session }: StockUnit, name: string): Reply<Pool> {
  return jvm
    .ask(call(session, "getSizeForPool", name), MaxAndMin)
    .map(([max, min]) => ({ kind: "stock", unit, name, min, max, ...uncounted("connector") }));
}
