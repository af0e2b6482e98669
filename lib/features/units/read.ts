import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { listed } from "@/lib/base/values/words";
import { connectorBean } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import { NO_UNIT, needsConnector, readStockUnits } from "@/lib/protocols/eclipselink/units";

export const Unit = z.object({
  unit: z.string(),
  connector: z.boolean().describe("False for a unit that is read through EclipseLink's own MBeans"),
  provider: z.string().nullable(),
  capabilities: z.array(z.string()).default([]).describe("What its connector can do, such as cache.check"),
  coordination: z
    .object({ sent: z.number(), received: z.number() })
    .nullable()
    .default(null)
    .describe("Messages since the node started; null without cache coordination, or without the connector"),
});
export type Unit = z.infer<typeof Unit>;

export const UnitName = text(500).optional().describe("The persistence unit, where a node has several");

export function readUnits(jvm: Jvm): Reply<Unit[]> {
  return ResultAsync.combine([readUnitSnapshots(jvm), readStockUnits(jvm)]).andThen(([connected, stock]) => {
    const units = [
      ...connected.map(({ unit, provider, capabilities, coordination }) => ({
        unit,
        connector: true,
        provider,
        capabilities,
        coordination,
      })),
      ...stock.map(({ unit }) => ({ unit, connector: false, provider: null, capabilities: [], coordination: null })),
    ];
    return units.length > 0 ? ok(units) : err(NO_UNIT);
  });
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

/** A unit for a purpose that takes a connector with this capability. */
export function readCapableUnit(jvm: Jvm, name: string | undefined, capability: string, purpose: string): Reply<Unit> {
  return readUnit(jvm, name).andThen((unit) => {
    if (!unit.connector) return err(needsConnector(purpose));
    return unit.capabilities.includes(capability) ? ok(unit) : err(notOffered(unit, purpose));
  });
}

export function notOffered({ provider }: Pick<Unit, "provider">, purpose: string): Failure {
  return failure("unsupported", `${purpose} is not offered for ${provider}.`);
}

export function unitBean({ unit }: { unit: string }): string {
  return connectorBean("Unit", { unit });
}
