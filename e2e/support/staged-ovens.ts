import { errAsync, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "../../lib/base/jolokia/failure";
import { defineAction, expectValues } from "../../lib/engine/contracts/action";
import { OVEN_PROBE } from "./staged-console";

/** Stand-ins for JVMs, by URL, for tests of settings that restart and disconnect nodes hundreds of times. */
export const ovens = new Map();

export const OVEN_DEFAULTS = { heat: 100, fan: 1, fuel: "gas" };
const FIELDS = Object.keys(OVEN_DEFAULTS);
let starts = 0;

export function startOven(url) {
  const oven = { values: { ...OVEN_DEFAULTS }, startedAt: ++starts, down: false, ask: () => okAsync(oven.startedAt) };
  ovens.set(url, oven);
  return oven;
}

export const connectToOven = (_, { url }) => ok(ovens.get(url));

/** What `stage.poll` takes. */
export const ovenReadings = () =>
  Object.fromEntries(
    [...ovens].map(([url, { down, values, startedAt }]) => [url, down ? "down" : { ...values, startedAt }]),
  );

const common = {
  summary: "Set an oven",
  role: "operator",
  affects: "oven",
  input: z.strictObject({
    oven: z.string().default("left"),
    heat: z.number().optional(),
    fan: z.number().optional(),
    fuel: z.string().optional(),
  }),
  title: (input) => `Set ${JSON.stringify(input)}`,
  preview: (node, { oven, ...asked }) =>
    node.down
      ? errAsync(failure("unreachable", "Nothing listens."))
      : okAsync({
          target: asked,
          subject: { names: { oven }, fields: Object.keys(asked), epoch: "" },
          before: { ...node.values },
          after: { ...node.values, ...asked },
        }),
  apply: (node, asked) => okAsync(Object.assign(node.values, asked)).map(() => ({})),
  readBack: (node, asked) => okAsync(expectValues(asked, { ...node.values })),
  receipt: () => undefined,
  inverse: ({ oven }, before) => ({ oven, ...before }),
};

/** Like a cache's settings: polls read them, they can be kept, and a change of fuel is hazardous. */
export const setOven = defineAction({
  ...common,
  kind: "oven.set",
  desiredState: {
    section: "ovens",
    subject: z.object({ oven: z.string() }),
    fields: FIELDS,
    nameOf: ({ oven }) => `the ${oven} oven`,
    polled(node) {
      const { state, value } = node.read(OVEN_PROBE);
      return state === "fresh"
        ? { epoch: "", values: Object.fromEntries(FIELDS.map((name) => [name, value[name]])) }
        : undefined;
    },
    hazard: (_node, _subject, field) => (field === "fuel" ? "It puts the fire out." : undefined),
    source: () => ({ properties: {}, notes: [] }),
  },
});

/** Like a log level: polls do not read it, and it cannot be kept. */
export const adjustOven = defineAction({ ...common, kind: "oven.adjust" });
