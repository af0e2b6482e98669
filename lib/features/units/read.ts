import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { connectorBean } from "@/lib/core/connector/operations";
import { readSnapshots } from "@/lib/core/connector/snapshot";
import { failure } from "@/lib/core/jolokia/failure";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { NO_UNIT, needsConnector, readStockUnits } from "@/lib/core/stock/units";
import { text } from "@/lib/core/values/text";
import { listed } from "@/lib/core/values/words";

export const Unit = z.object({
  unit: z.string(),
  connector: z.boolean().describe("False for a unit that is read through EclipseLink's own MBeans"),
  provider: z.string().nullable(),
  coordination: z
    .object({ sent: z.number(), received: z.number() })
    .nullable()
    .default(null)
    .describe("Messages since the node started; null without cache coordination, or without the connector"),
});
export type Unit = z.infer<typeof Unit>;

export const UnitName = text(500).optional().describe("The persistence unit, where a node has several");

const UnitSnapshot = Unit.omit({ connector: true });

export function readUnits(jvm: Jvm): Reply<Unit[]> {
  return ResultAsync.combine([readSnapshots(jvm, "Unit", UnitSnapshot), readStockUnits(jvm)]).andThen(
    ([connected, stock]) => {
      const units = [
        ...connected.map((unit) => ({ ...unit, connector: true })),
        ...stock.map(({ unit }) => ({ unit, connector: false, provider: null, coordination: null })),
      ];
      return units.length > 0 ? ok(units) : err(NO_UNIT);
    },
  );
}

/** Finds a unit by name, or without a name, the only one. */
export function readUnit(jvm: Jvm, name: string | undefined): Reply<Unit> {
  return readUnits(jvm).andThen((units) => {
    const [match, ...others] = units.filter(({ unit }) => unit === (name ?? unit));
    const known = listed(units.map(({ unit }) => unit).sort());
    if (!match) return err(failure("missing", `There is no persistence unit "${name}". The node has ${known}.`));
    return others.length === 0
      ? ok(match)
      : err(failure("invalid", `The node has the units ${known}. Name one with "unit".`));
  });
}

/** A unit for a purpose that EclipseLink's own MBeans cannot serve. */
export function readConnectedUnit(jvm: Jvm, name: string | undefined, purpose: string): Reply<Unit> {
  return readUnit(jvm, name).andThen((unit) => (unit.connector ? ok(unit) : err(needsConnector(purpose))));
}

export function unitBean({ unit }: { unit: string }): string {
  return connectorBean("Unit", { unit });
}
