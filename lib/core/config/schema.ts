import { z } from "zod";
import type { AnyAction } from "../actions/definition";
import { ChannelInput } from "../alerts/channels/input";
import { RuleInput } from "../alerts/rule";
import { SsoSettings } from "../auth/sso-settings";
import { PolicyInput } from "../desired/policy";
import { actionsOf, type Feature } from "../feature";
import { type AddressInput, wholeAddress } from "../fleet/address-input";
import { DiscoveryInput } from "../fleet/discovery/store";
import { NodeInput } from "../fleet/node-store";
import { RemoteSettings } from "../history/remote/settings";
import { Name } from "../values/text";
import { duration, flag } from "../values/typed-input";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

export const Retention = z.strictObject({
  polls: duration(HOUR_MS, DAY_MS)
    .default(6 * HOUR_MS)
    .describe("Charts up to this long show every poll (6h)"),
  history: duration(DAY_MS, 3650 * DAY_MS)
    .default(35 * DAY_MS)
    .describe("Hourly roll-ups are kept this long (35d)"),
  alerts: duration(HOUR_MS, 3650 * DAY_MS)
    .default(35 * DAY_MS)
    .describe("Resolved alerts are kept this long (35d)"),
});
export type Retention = z.output<typeof Retention>;

export function nodeKey({ app, node, url }: NodeInput): string {
  return JSON.stringify([app, node ?? new URL(url).host]);
}

const Channel = z.preprocess(withLowerCaseKind, ChannelInput);

const Sections = z.strictObject({
  nodes: z
    .array(NodeInput.superRefine(hasWholeAddress))
    .default([])
    .superRefine((nodes, context) => {
      refuseRepeats(context, [], nodes, nodeKey);
      refuseRepeats(context, [], nodes, ({ url }) => url);
    }),
  discoveries: z
    .array(DiscoveryInput.superRefine(hasWholeAddress))
    .default([])
    .superRefine((discoveries, context) => refuseRepeats(context, [], discoveries, ({ app, name = app }) => name)),
  alerts: z
    .strictObject({ channels: z.array(Channel).default([]), rules: z.array(RuleInput).default([]) })
    .prefault({})
    .superRefine(({ channels, rules }, context) => {
      refuseRepeats(context, ["channels"], channels, ({ name }) => name);
      refuseRepeats(context, ["rules"], rules, ({ name }) => name);
    }),
  retention: Retention.prefault({}),
  history: RemoteSettings.optional(),
  readOnly: flag().default(false).describe("Refuse every change, and make none to any JVM"),
  sso: SsoSettings.optional(),
});

/** The entries of an app's `caches` and `pools`, by the name of their section. */
type Desired = Partial<Record<string, Record<string, unknown>[]>>;

export type Config = z.output<typeof Sections> & {
  apps: Record<string, { policy?: z.output<typeof PolicyInput> } & Desired>;
};

/** Each lasting action gives an app a section, whose entries are that action's input. */
export function configSchema(features: readonly Feature[]): z.ZodType<Config> {
  const sections = actionsOf(features).flatMap(({ lasting, input }) =>
    lasting ? [[lasting.section, desiredEntries(input, lasting).optional()]] : [],
  );
  const app = z.strictObject({ policy: PolicyInput.optional(), ...Object.fromEntries(sections) });
  const apps = z.record(Name, app).default({}).describe("Desired settings, by app");
  return z.strictObject({ apps, ...Sections.shape }) as z.ZodType<Config>;
}

function desiredEntries(input: AnyAction["input"], { subject }: NonNullable<AnyAction["lasting"]>): z.ZodType {
  return z
    .array(input.safeExtend(subject.shape))
    .superRefine((entries, context) =>
      refuseRepeats(context, [], entries, (entry) => JSON.stringify(subject.parse(entry))),
    );
}

function refuseRepeats<Entry>(
  context: z.RefinementCtx,
  path: string[],
  entries: Entry[],
  keyOf: (entry: Entry) => string,
): void {
  const keys = entries.map(keyOf);
  for (const [index, key] of keys.entries()) {
    if (keys.indexOf(key) < index)
      context.addIssue({ code: "custom", path: [...path, index], message: "repeats an earlier entry" });
  }
}

/** What storing it would refuse, such as a password without a user, is refused at its line instead. */
function hasWholeAddress(input: z.output<typeof AddressInput>, context: z.RefinementCtx): void {
  const address = wholeAddress(input);
  for (const { field, message } of address.isErr() ? (address.error.errors ?? []) : [])
    context.addIssue({ code: "custom", path: [field], message });
}

function withLowerCaseKind(entry: unknown): unknown {
  const named = z.looseObject({ kind: z.string().trim().toLowerCase() }).safeParse(entry);
  return named.data ?? entry;
}
