import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { mostCommon } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import { rowsOf, subjectsOf } from "@/lib/engine/fleet/combine";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { NotificationSetup } from "@/lib/protocols/connector/listener";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";

export const SetupView = NotificationSetup.extend({ unit: z.string() });
export type SetupView = z.infer<typeof SetupView>;

/** A unit whose change notification can be turned on and off while it runs. */
export type ConfigurableUnit = SetupView & { epoch: string };

const NOT_CONFIGURABLE = failure(
  "unsupported",
  "Setting change notification from the console takes a persistence unit on PostgreSQL, MySQL or MariaDB, and the agent or a current connector.",
);

export const setupProbe: Probe<ConfigurableUnit[]> = {
  name: "notification-setup",
  title: "Change notification settings",
  read: (jvm) =>
    readUnitSnapshots(jvm).andThen((units) => {
      const found = units.flatMap(({ unit, epoch, notificationSetup }) =>
        notificationSetup ? [{ ...notificationSetup, unit, epoch }] : [],
      );
      return found.length > 0 ? ok(found) : err(NOT_CONFIGURABLE);
    }),
  summarize: (units) => listed(units.map(({ unit, method }) => `${method} in ${unit}`).sort()),
  samples: () => [],
};

/** Finds a unit by name, or without a name, the only one. */
export function readConfigurableUnit(jvm: Jvm, name: string | undefined): Reply<ConfigurableUnit> {
  return setupProbe.read(jvm).andThen((units) => {
    const [match, ...others] = units.filter(({ unit }) => unit === (name ?? unit));
    const known = listed(units.map(({ unit }) => unit).sort());
    if (!match)
      return err(failure("missing", `Change notification cannot be set for a unit "${name}" here, only for ${known}.`));
    return others.length === 0
      ? ok(match)
      : err(failure("invalid", `The node has the units ${known}. Name one with "unit".`));
  });
}

/** As of the node's last poll. */
export function polledSetup(node: WatchedNode, name: unknown): ConfigurableUnit | undefined {
  const reading = node.read(setupProbe);
  return reading.state === "fresh" ? reading.value.find(({ unit }) => unit === name) : undefined;
}

/** Each unit as most nodes have it. */
export function setupsOf(nodes: readonly WatchedNode[]): SetupView[] {
  return subjectsOf(rowsOf(nodes, setupProbe), ({ unit }) => unit).map(({ counted }) =>
    mostCommon(counted, ({ method, ties }) => JSON.stringify([method, ties])),
  );
}
