import { err, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { oneOf } from "@/lib/base/values/typed-input";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, expectValues } from "@/lib/engine/contracts/action";
import type { DesiredState } from "@/lib/engine/contracts/desired-state";
import { connectorBean, encodeOptions, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { METHOD_MEANINGS, METHOD_NAMES, METHODS, type Method, TRIGGER_COST } from "./methods";
import { notificationsBean, UnitName } from "./read";
import { readReadiness } from "./readiness";
import { type ConfigurableUnit, polledSetup, readConfigurableUnit } from "./setup";

const INSTALLS_TRIGGERS = "It creates four triggers on each of them, and the function beandeck_notify.";
const REMOVES_TRIGGERS = "The last node to switch removes the triggers. Writes to each table may wait for a second.";

const desiredState: DesiredState = {
  section: "notifications",
  subject: z.object({ unit: text(500) }),
  fields: ["method"],
  nameOf: ({ unit }) => `change notification for ${unit}`,
  polled(node, { unit }) {
    const setup = polledSetup(node, unit);
    return setup && { epoch: setup.epoch, values: { method: setup.method } };
  },
  source: (_, { method }) => ({ properties: { "beandeck.notifications": String(method) }, notes: [] }),
};

export const configureNotification = defineAction({
  kind: "notification.configure",
  summary: "Turn a persistence unit's change notification on or off, or change its method",
  role: "operator",
  input: z.strictObject({ unit: UnitName, method: oneOf(METHODS) }),
  title({ unit, method }) {
    const forUnit = unit === undefined ? "" : ` for ${unit}`;
    return method === "off"
      ? `Turn change notification off${forUnit}`
      : `Use ${METHOD_NAMES[method]} for change notification${unit === undefined ? "" : ` in ${unit}`}`;
  },
  preview: (jvm, { unit: name, method }) =>
    readConfigurableUnit(jvm, name).andThen((setup) =>
      consequencesOf(jvm, setup, method).map(({ effects, risks }) => ({
        target: { unit: setup.unit, method },
        subject: { names: { unit: setup.unit }, fields: ["method"], epoch: setup.epoch },
        before: { method: setup.method },
        after: { method },
        effects: [...effects, ...(setup.method === "triggers" && method !== "triggers" ? [REMOVES_TRIGGERS] : [])],
        risks,
      })),
    ),
  apply: (jvm, { unit, method }, operationId) =>
    perform(jvm, notificationsBean(unit), "configure", encodeOptions({ method }), operationId),
  readBack: (jvm, { unit, method }) =>
    readConfigurableUnit(jvm, unit).map((setup) => expectValues({ method }, { method: setup.method })),
  receipt: (jvm, { unit }, operationId) => settleOperation(jvm, connectorBean("Unit", { unit }), operationId),
  inverse: ({ unit }, { method }) => ({ unit, method }),
  desiredState,
});

function consequencesOf(
  jvm: Jvm,
  setup: ConfigurableUnit,
  method: Method,
): Reply<{ effects: string[]; risks: string[] }> {
  if (method === "off") return okAsync({ effects: [], risks: setup.method === "off" ? [] : [METHOD_MEANINGS.off] });
  return readReadiness(jvm, setup, method).andThen(({ ready, missing, sql, warnings, tables }) => {
    if (!ready) {
      const advice = missing.flatMap(({ cause, fix }) => (sql ? [cause] : [cause, fix]));
      // The SQL for triggers is hundreds of lines long.
      const forDba = method === "triggers" ? "Have a DBA grant that." : `Have a DBA run:\n${sql.trim()}`;
      return err(failure("refused", [...advice, ...(sql ? [forDba] : [])].join(" ")));
    }
    const watched = tables.length > 0 ? `${counted(tables.length, "table")}: ${listed(tables, 5)}` : "no table yet";
    return ok({
      effects: [
        `It watches ${watched}.`,
        ...(method === "triggers" && setup.method !== "triggers" ? [INSTALLS_TRIGGERS] : []),
        ...(method === setup.method ? [] : ["Their cached entries are invalidated, as they may be stale already."]),
        ...warnings,
      ],
      risks: method === "triggers" && setup.method !== "triggers" ? [TRIGGER_COST] : [],
    });
  });
}
