import { err, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { listed } from "@/lib/base/values/words";
import { defineAction, expectValues, type Values } from "@/lib/engine/contracts/action";
import type { DesiredState } from "@/lib/engine/contracts/desired-state";
import { readCacheManagers } from "@/lib/protocols/connector/cache-managers";
import type { NotificationSetup } from "@/lib/protocols/connector/listener";
import { connectorBean, encodeOptions, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { notificationsBean, UnitName } from "./read";
import { readReadiness } from "./readiness";
import { type ConfigurableUnit, polledSetup, readConfigurableUnit } from "./setup";

const Tables = z
  .string()
  .max(2_000)
  .transform((list) =>
    distinct(list.split(",").map((name) => name.trim()))
      .filter(Boolean)
      .join(", "),
  )
  .describe("Names as in SQL, separated by commas. With none, the cache is no longer tied");

function tiedTo({ ties }: NotificationSetup, cache: string): Values {
  return { tables: Object.hasOwn(ties, cache) ? (ties[cache] ?? []).join(", ") : "" };
}

const desiredState: DesiredState = {
  section: "ties",
  subject: z.object({ unit: text(500), cache: text(500) }),
  fields: ["tables"],
  nameOf: ({ cache }) => `the tables of the ${cache} cache`,
  polled(node, { unit, cache }) {
    const setup = polledSetup(node, unit);
    return setup && { epoch: setup.epoch, values: tiedTo(setup, String(cache)) };
  },
  source: ({ cache }) => ({ properties: {}, notes: [`Only the console can tie the ${cache} cache to tables.`] }),
};

export const tieCache = defineAction({
  kind: "notification.tie",
  summary: "Clear an application cache whenever one of some tables changes",
  role: "operator",
  input: z.strictObject({
    unit: UnitName,
    cache: text(500).describe("The name of an application cache"),
    tables: Tables,
  }),
  title: ({ cache, tables }) =>
    tables ? `Clear the ${cache} cache when ${tables} changes` : `Untie the ${cache} cache from its tables`,
  preview: (jvm, { unit: name, cache, tables }) =>
    readConfigurableUnit(jvm, name).andThen((setup) =>
      (tables ? risksOfTying(jvm, setup, cache, tables) : okAsync([])).map((risks) => ({
        target: { unit: setup.unit, cache, tables },
        subject: { names: { unit: setup.unit, cache }, fields: ["tables"], epoch: setup.epoch },
        before: tiedTo(setup, cache),
        after: { tables },
        effects: [
          ...(tables ? ["Every change to one of the tables clears the whole cache, at most ten times a second."] : []),
          ...(setup.method === "off" ? [] : ["The listener restarts, which invalidates the unit's caches once."]),
        ],
        risks,
      })),
    ),
  apply: (jvm, { unit, cache, tables }, operationId) =>
    perform(jvm, notificationsBean(unit), "tie", encodeOptions({ cache, tables }), operationId),
  readBack: (jvm, { unit, cache, tables }) =>
    readConfigurableUnit(jvm, unit).map((setup) => expectValues({ tables }, tiedTo(setup, cache))),
  receipt: (jvm, { unit }, operationId) => settleOperation(jvm, connectorBean("Unit", { unit }), operationId),
  inverse: ({ unit, cache }, { tables }) => ({ unit, cache, tables }),
  desiredState,
});

/** Neither risk is a refusal: after a restart the cache may not exist yet, and notification may be turned on next. */
function risksOfTying(jvm: Jvm, setup: ConfigurableUnit, cache: string, tables: string): Reply<string[]> {
  const method = setup.method === "off" ? (setup.methods[0] ?? "") : setup.method;
  return ResultAsync.combine([readReadiness(jvm, setup, method, tables), readCacheManagers(jvm)]).andThen(
    ([{ missingTables }, managers]) => {
      const missing = missingTables.filter((table) => tables.split(", ").includes(table));
      if (missing.length > 0) return err(failure("invalid", `The database has no table ${listed(missing)}.`));
      const exists = managers.some(({ caches }) => caches.some(({ name }) => name === cache));
      return ok([
        ...(exists ? [] : [`The node has no application cache named ${cache} at present.`]),
        ...(setup.method === "off"
          ? ["Change notification is off, so nothing clears the cache until it is turned on."]
          : []),
      ]);
    },
  );
}
