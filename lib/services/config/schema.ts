import { z } from "zod";
import { Name } from "@/lib/base/values/text";
import { flag } from "@/lib/base/values/typed-input";
import type { AnyAction } from "@/lib/engine/contracts/action";
import { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import { Retention } from "@/lib/engine/contracts/settings/retention";
import { SsoSettings } from "@/lib/engine/contracts/settings/sso";
import { ChannelInput } from "@/lib/services/alerts/channels/input";
import { RuleInput } from "@/lib/services/alerts/rule";
import { PolicyInput } from "@/lib/services/desired-settings/policy";
import { type AddressInput, wholeAddress } from "@/lib/services/nodes/address-input";
import { DiscoveryInput } from "@/lib/services/nodes/discovery/store";
import { NodeInput } from "@/lib/services/nodes/node-store";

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

/** Each action with a desired state gives an app a section, whose entries are that action's input. */
export function configSchema(actions: readonly AnyAction[]): z.ZodType<Config> {
  const sections = actions.flatMap(({ desiredState, input }) =>
    desiredState ? [[desiredState.section, desiredEntries(input, desiredState).optional()]] : [],
  );
  const app = z.strictObject({ policy: PolicyInput.optional(), ...Object.fromEntries(sections) });
  const apps = z.record(Name, app).default({}).describe("Desired settings, by app");
  return z.strictObject({ apps, ...Sections.shape }) as z.ZodType<Config>;
}

function desiredEntries(input: AnyAction["input"], { subject }: NonNullable<AnyAction["desiredState"]>): z.ZodType {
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
