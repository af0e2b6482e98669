import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import { hashOf, unitNames } from "./session-name";

/**
 * A persistence unit as EclipseLink's own MBeans show it. Their names can hold a password and change at a restart, so
 * only `unit` may be stored or shown.
 */
export interface StockUnit {
  unit: string;
  /** The runtime MBean. */
  session: string;
  development: string;
  pools: string[];
}

const Session = z.object({ SessionName: z.string(), AvailableConnectionPools: z.array(z.string()) });

/** The units that have no connector. */
export function readStockUnits(jvm: Jvm): Reply<StockUnit[]> {
  return jvm.once(readStockUnits, () => readUncovered(jvm));
}

function readUncovered(jvm: Jvm): Reply<StockUnit[]> {
  return ResultAsync.combine([jvm.beans("TopLink:Name=Session(*)", Session), readUnitSnapshots(jvm)]).map(
    ([sessions, covered]) => {
      const stock = sessions.filter(
        ({ attributes }) => !covered.some(({ sessionHash }) => sessionHash === hashOf(attributes.SessionName)),
      );
      const names = unitNames(
        stock.map(({ attributes }) => attributes.SessionName),
        covered.map(({ unit }) => unit),
      );
      return stock.map(({ mbean, name, attributes }) => ({
        unit: names.get(attributes.SessionName) ?? "",
        session: mbean,
        development: `TopLink:Name=Development-${name.keys.Name?.slice("Session(".length, -1)},Type=Configuration`,
        pools: attributes.AvailableConnectionPools,
      }));
    },
  );
}

export function findStockUnit(jvm: Jvm, unit: string): Reply<StockUnit> {
  return readStockUnits(jvm).andThen((units) => {
    const found = units.find((candidate) => candidate.unit === unit);
    return found ? ok(found) : err(failure("missing", `There is no persistence unit "${unit}" any more.`));
  });
}

/** The attributes named in `schema`, of a unit's runtime MBean. */
export function readSession<T>(jvm: Jvm, { session }: StockUnit, schema: z.ZodType<T> & { shape: object }): Reply<T> {
  // With one attribute in the list Jolokia still answers with an object.
  return jvm.ask({ type: "read", mbean: session, attribute: Object.keys(schema.shape) }, schema);
}

/** Why a JVM shows no unit at all. From outside, one that has not connected looks just like one that is not there. */
export const NO_UNIT: Failure = failure(
  "unsupported",
  "No persistence unit reports here. A supported unit appears once it has connected, which may be only when the application first uses it.",
);

export function needsConnector(what: string): Failure {
  return failure(
    "unsupported",
    `${what} needs the Beandeck connector, and this unit has only EclipseLink's own MBeans.`,
  );
}
