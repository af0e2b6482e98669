import { err, ok } from "neverthrow";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { listed } from "@/lib/base/values/words";
import type { Listener } from "@/lib/protocols/connector/listener";
import { connectorBean } from "@/lib/protocols/connector/operations";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";

export type UnitListener = Listener & { unit: string; epoch: string; capabilities: string[] };

export const UnitName = text(500).optional().describe("The persistence unit, where a node has several");

export function readListeners(jvm: Jvm): Reply<UnitListener[]> {
  return readUnitSnapshots(jvm).andThen((units) => {
    const listeners = units.flatMap(({ unit, epoch, capabilities, notifications }) =>
      notifications ? [{ ...notifications, unit, epoch, capabilities }] : [],
    );
    return listeners.length > 0
      ? ok(listeners)
      : err(failure("unsupported", "No persistence unit here listens for changes."));
  });
}

/** Finds a unit's listener by name, or without a name, the only one. */
export function readListener(jvm: Jvm, name: string | undefined): Reply<UnitListener> {
  return readListeners(jvm).andThen((listeners) => {
    const [match, ...others] = listeners.filter(({ unit }) => unit === (name ?? unit));
    const known = listed(listeners.map(({ unit }) => unit).sort());
    if (!match) return err(failure("missing", `No unit "${name}" listens for changes here, only ${known}.`));
    return others.length === 0
      ? ok(match)
      : err(failure("invalid", `The units ${known} listen. Name one with "unit".`));
  });
}

export function notificationsBean(unit: string): string {
  return connectorBean("Notifications", { unit });
}
