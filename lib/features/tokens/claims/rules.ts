import { err, errAsync, ok, okAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, expectValues, type Preview, type Values } from "@/lib/engine/contracts/action";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery } from "@/lib/engine/fleet/ask";
import { listWithSources } from "@/lib/engine/fleet/combine";
import {
  connectorBean,
  encodeOptions,
  perform,
  queryJson,
  settleOperation,
} from "@/lib/protocols/connector/operations";
import { askLedgers } from "../ledger/ask";
import { toTime } from "../ledger/operations";
import { requireClaimRules } from "../probe";
import { compareRules, describeChange } from "./differences";
import { type Rule, Rules } from "./rule";
import { readWarnings } from "./warnings";

export const RULES_BEAN = connectorBean("ClaimRules");

const Version = z.object({ version: z.number(), savedAt: z.iso.datetime(), rules: Rules });
export type RulesVersion = z.infer<typeof Version>;

const RuleSet = z.object({
  version: z.number().describe("The one in force; 0 until rules are first saved"),
  versions: z.array(Version).describe("The newest 50"),
});
type RuleSet = z.infer<typeof RuleSet>;

const StoredRuleSet = z.object({
  version: z.number(),
  versions: z.array(z.object({ version: z.number(), savedAt: z.number().transform(toTime), rules: Rules })),
});

function readRuleSet(jvm: Jvm, upTo?: number): Reply<RuleSet> {
  return queryJson(jvm, StoredRuleSet, RULES_BEAN, "versions", encodeOptions({ upTo }));
}

function readVersion(jvm: Jvm, version: number): Reply<Rule[]> {
  if (version === 0) return okAsync([]);
  return readRuleSet(jvm, version).andThen(({ version: latest, versions: [found] }) =>
    found?.version === version
      ? ok(found.rules)
      : err(failure("missing", `There is no version ${version}. The latest is ${latest}.`)),
  );
}

function valuesOf(version: number, rules: Rule[] = []): Values {
  return {
    version,
    claims:
      listed(
        rules.map(({ claim }) => claim),
        100,
      ) || null,
  };
}

/** Only a rule that is new or edited is warned of, so that an old one does not make every save ask for confirmation. */
function consequencesOf(jvm: Jvm, before: Rule[], after: Rule[]): Reply<Pick<Preview<unknown>, "effects" | "risks">> {
  const changes = compareRules(before, after);
  const edited = changes.filter(({ kind }) => kind === "added" || kind === "changed").map(({ rule }) => rule);
  return readWarnings(jvm, edited).map((risks) => ({
    effects: [
      ...(changes.length > 0 ? changes.map(describeChange) : ["The rules stay as they are."]),
      "Tokens issued from now on follow these rules. Those already issued keep their claims.",
    ],
    risks,
  }));
}

const VersionNumber = z
  .int()
  .min(0)
  .max(2 ** 31 - 1);

export const setClaimRules = defineAction({
  kind: "claim-rules.set",
  summary: "Replace the claim rules, or roll back to an earlier version. Either makes a new version",
  role: "admin",
  input: z
    .strictObject({
      rules: Rules.optional(),
      version: VersionNumber.optional().describe("The version whose rules to restore; 0 for none"),
      basedOn: VersionNumber.optional().describe("Refuse unless this is the version in force"),
    })
    .refine(
      ({ rules, version }) => (rules === undefined) !== (version === undefined),
      "Give either rules or a version",
    ),
  title: ({ rules, version }) =>
    rules ? `Save ${counted(rules.length, "claim rule")}` : `Roll the claim rules back to version ${version}`,
  preview: (jvm, input) =>
    requireClaimRules(jvm)
      .andThen(() => (input.rules ? okAsync(input.rules) : readVersion(jvm, input.version ?? 0)))
      .andThrough((rules) => queryJson(jvm, z.unknown(), RULES_BEAN, "check", JSON.stringify({ rules })))
      .andThen((rules) =>
        readRuleSet(jvm).andThen(({ version, versions: [present] }) =>
          version === (input.basedOn ?? version)
            ? consequencesOf(jvm, present?.rules ?? [], rules).map((consequences) => ({
                target: { basedOn: version, rules },
                subject: { names: {}, fields: ["version"] },
                before: valuesOf(version, present?.rules),
                after: valuesOf(version + 1, rules),
                ...consequences,
              }))
            : errAsync(
                failure(
                  "refused",
                  `Someone else has saved version ${version} since you started from ${input.basedOn}.`,
                ),
              ),
        ),
      ),
  apply: (jvm, target, operationId) => perform(jvm, RULES_BEAN, "save", JSON.stringify(target), operationId),
  readBack: (jvm, { basedOn, rules }) =>
    readRuleSet(jvm).map(({ version, versions: [present] }) =>
      expectValues(valuesOf(basedOn + 1, rules), valuesOf(version, present?.rules)),
    ),
  // The rules survive a restart and operation ids do not. Asking cancels the id, and then the saved version decides.
  receipt: (jvm, { basedOn, rules }, operationId) =>
    settleOperation(jvm, RULES_BEAN, operationId).andThen((receipt) =>
      readRuleSet(jvm, basedOn + 1).map(({ versions: [saved] }) =>
        saved?.version === basedOn + 1 && JSON.stringify(saved.rules) === JSON.stringify(rules)
          ? { state: "applied" as const, reason: null }
          : receipt,
      ),
    ),
  inverse: (_input, { version }) => ({ version }),
});

export const rulesEndpoint = endpoint({
  route: "GET /apps/{app}/claim-rules",
  summary: "The claim rules and their versions, once for each ledger",
  role: "viewer",
  query: AskQuery.pick({ shared: true }),
  response: listWithSources(RuleSet.extend({ node: z.string() })),
  handle: ({ services, params: { app }, query }) =>
    askLedgers(services, {
      ...query,
      app,
      key: "rules",
      read: (jvm) => requireClaimRules(jvm).andThen(() => readRuleSet(jvm)),
    }),
});
