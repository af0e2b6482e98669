import { okAsync } from "neverthrow";
import { z } from "zod";
import { type Action, defineAction } from "@/lib/engine/contracts/action";
import { perform, settleOperation } from "@/lib/protocols/connector/operations";
import { readCapableUnit, UnitName, unitBean } from "./read";

const Input = z.strictObject({ unit: UnitName });

interface Clearing {
  what: string;
  capability: string;
  operation: string;
  effect: string;
}

/** Traffic refills either at once, so there is no value to read back: the node's record of the operation is the evidence. */
function clearing<const Kind extends string>(
  kind: Kind,
  { what, capability, operation, effect }: Clearing,
): Action<Kind, typeof Input, { unit: string }> {
  return defineAction({
    kind,
    summary: `Clear a persistence unit's ${what}`,
    role: "operator",
    input: Input,
    title: ({ unit }) => `Clear the ${what}${unit === undefined ? "" : ` of ${unit}`}`,
    preview: (jvm, { unit: name }) =>
      readCapableUnit(jvm, name, capability, `Clearing the ${what}`).map(({ unit }) => ({
        target: { unit },
        before: {},
        after: {},
        effects: [effect],
      })),
    apply: (jvm, target, operationId) => perform(jvm, unitBean(target), operation, operationId),
    readBack: () => okAsync({ values: {} }),
    receipt: (jvm, target, operationId) => settleOperation(jvm, unitBean(target), operationId),
  });
}

export const clearStatements = clearing("unit.clear-statements", {
  what: "statement cache",
  capability: "unit.configure",
  operation: "clearStatementCache",
  effect: "Each statement is prepared again at its next use.",
});

export const resetQueries = clearing("unit.reset-queries", {
  what: "query statistics",
  capability: "unit.queries",
  operation: "resetQueries",
  effect: "Counting starts again from zero.",
});
