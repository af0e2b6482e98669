import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { AlertRule } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { distinct } from "@/lib/base/values/collections";
import { parseAmount } from "@/lib/base/values/count";
import { Name } from "@/lib/base/values/text";
import { duration, flag, oneOf, parsedBy } from "@/lib/base/values/typed-input";
import type { Services } from "@/lib/engine/contracts/services";
import { definedMetrics, type Labels } from "@/lib/engine/readings/metric";
import { SEVERITIES } from "@/lib/services/findings/finding";
import { whyNoSuchKind } from "@/lib/services/findings/kinds";
import { hasLabels, LabelsInput, labelsOf } from "./labels";

/** A rule that is installed once. From then on the admins may change or delete it. */
export type DefaultRule = z.input<typeof RuleInput>;

const DAY_MS = 86_400_000;
const NOT_A_NUMBER = "must be a number, such as 0.5";
const Bound = z
  .union([z.number(), z.string()], NOT_A_NUMBER)
  .transform((input, context) => (typeof input === "number" ? input : parsedBy(parseAmount)(input, context)));

export const RuleInput = z
  .strictObject({
    name: Name,
    app: Name.nullish().describe("Every app unless given"),
    metric: z
      .string()
      .trim()
      .toLowerCase()
      .refine((name) => definedMetrics().has(name), "is not a metric; GET /alert-sources lists them")
      .nullish()
      .describe("A counter is compared as its rate per second"),
    above: Bound.nullish(),
    below: Bound.nullish(),
    finding: z
      .string()
      .trim()
      .toLowerCase()
      .max(100)
      .superRefine((kind, context) => {
        const message = whyNoSuchKind(kind);
        if (message) context.addIssue({ code: "custom", message });
      })
      .nullish()
      .describe("A kind such as cache.stale, a family such as cache.*, or *"),
    labels: LabelsInput.describe("Only series or findings with these labels"),
    for: duration(0, DAY_MS).default(60_000).describe("How long the breach must last"),
    resolveAfter: duration(0, DAY_MS).default(30_000).describe("How long the recovery must last"),
    severity: oneOf(SEVERITIES).default("warning"),
    channels: z.array(Name).max(50).default([]).describe("Every channel when empty"),
    enabled: flag().default(true),
  })
  .superRefine(({ metric, finding, above, below }, context) => {
    const refuse = (field: string, message: string): void =>
      context.addIssue({ code: "custom", path: [field], message });
    const bounds = [above, below].filter((bound) => typeof bound === "number").length;
    if (Boolean(metric) === Boolean(finding)) refuse("metric", "give either a metric or a finding");
    else if (metric && bounds !== 1) refuse("above", "a metric needs one bound: above or below");
    else if (finding && bounds > 0) refuse("above", "a finding has no bound");
  });
export type RuleInput = z.output<typeof RuleInput>;

/** Stores a rule in place of any with its name. */
export async function storeRule(tx: Transaction, input: RuleInput): Promise<Result<AlertRule, Problem>> {
  const known = await tx.alertChannel.findMany({ select: { name: true } });
  const missing = input.channels.find((name) => !known.some((channel) => channel.name === name));
  if (missing !== undefined) return err(fieldProblem(400, "channels", `there is no channel named "${missing}"`));
  const row = rowOf(input);
  return ok(await tx.alertRule.upsert({ where: { name: row.name }, create: row, update: row }));
}

function rowOf(input: RuleInput): AlertRule & { labels: Labels } {
  return {
    name: input.name,
    app: input.app ?? null,
    metric: input.metric ?? null,
    above: input.above ?? null,
    below: input.below ?? null,
    finding: input.finding ?? null,
    labels: input.labels,
    forMs: input.for,
    resolveAfterMs: input.resolveAfter,
    severity: input.severity,
    channels: distinct(input.channels),
    enabled: input.enabled,
  };
}

const NODE_DOWN = { name: "Node down", finding: "node.unreachable", for: "1m", severity: "critical" };
const CAPACITY_LOST = { name: "Capacity lost", finding: "node.capacity-lost", for: "3m", severity: "critical" };

export async function installDefaultRules({ db }: Services, defaults: readonly DefaultRule[]): Promise<void> {
  const rules = [NODE_DOWN, CAPACITY_LOST, ...defaults].map((rule) => rowOf(RuleInput.parse(rule)));
  await db.$transaction(async (tx) => {
    const names = rules.map(({ name }) => ({ name }));
    const fresh = await tx.installedDefault.createManyAndReturn({ data: names, skipDuplicates: true });
    const data = rules.filter((rule) => fresh.some(({ name }) => name === rule.name));
    await tx.alertRule.createMany({ data, skipDuplicates: true });
  });
}

/** Whether a rule watches this series or finding. */
export function watches(rule: AlertRule, source: string, labels: Labels): boolean {
  const named = rule.finding?.endsWith("*")
    ? source.startsWith(rule.finding.slice(0, -1)) && !definedMetrics().has(source)
    : source === (rule.metric ?? rule.finding);
  return named && hasLabels(labels, labelsOf(rule));
}
