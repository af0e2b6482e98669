import { err, ok } from "neverthrow";
import { z } from "zod";
import type { AlertRule } from "@/lib/base/db/generated/client";
import { fieldProblem, type OrProblem, type Problem, problem } from "@/lib/base/http/problem";
import { formatDuration } from "@/lib/base/values/duration";
import { listed } from "@/lib/base/values/words";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { type Actor, maySee, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { loadNodes, loadVisibleNodes } from "@/lib/engine/fleet/load";
import { refuseIfDeclared } from "@/lib/services/declared";
import { SEVERITIES } from "@/lib/services/findings/finding";
import { definedFindingKinds } from "@/lib/services/findings/kinds";
import { maskForeignLabels } from "./known-labels";
import { formatLabels, LabelsView, labelsOf } from "./labels";
import { RuleInput, storeRule } from "./rule";
import { metricSources, Sources } from "./sources";

/** It is also a valid input, so that a caller can change a field and send it back. */
const RuleView = z.object({
  name: z.string(),
  app: z.string().nullable(),
  metric: z.string().nullable(),
  above: z.number().nullable(),
  below: z.number().nullable(),
  finding: z.string().nullable(),
  labels: LabelsView,
  for: z.string(),
  resolveAfter: z.string(),
  severity: z.enum(SEVERITIES),
  channels: z.array(z.string()),
  enabled: z.boolean(),
});
export type RuleView = z.infer<typeof RuleView>;

const RuleBody = RuleInput.safeExtend(AuditReason);

export const ruleEndpoints = [
  endpoint({
    route: "GET /alert-rules",
    summary: "The alert rules",
    role: "viewer",
    keepsToApps: true,
    response: list(RuleView),
    handle: async ({ services, actor }) => {
      const rules = await services.db.alertRule.findMany({ orderBy: { name: "asc" } });
      const visible = rules.filter((rule) => maySee(actor, rule)).map(toView);
      return ok({ items: await maskForeignLabels(services, actor, visible) });
    },
  }),
  endpoint({
    route: "GET /alert-sources",
    summary: "What a rule can watch: every metric and every kind of finding",
    role: "viewer",
    keepsToApps: true,
    response: Sources,
    handle: async ({ services, actor }) => {
      const nodes = await loadVisibleNodes(services, actor);
      return ok({ metrics: metricSources(services, nodes), findings: definedFindingKinds() });
    },
  }),
  endpoint({
    route: "POST /alert-rules",
    summary: "Add a rule on a metric or a finding",
    role: "operator",
    keepsToApps: true,
    status: 201,
    body: RuleBody,
    response: RuleView,
    handle: ({ services, actor, body }) => save(services, actor, body),
  }),
  endpoint({
    route: "PUT /alert-rules/{name}",
    summary: "Replace a rule",
    role: "operator",
    keepsToApps: true,
    body: RuleBody,
    response: RuleView,
    handle: ({ services, actor, params, body }) => save(services, actor, body, params.name),
  }),
  endpoint({
    route: "DELETE /alert-rules/{name}",
    summary: "Remove a rule. Its alerts resolve",
    role: "operator",
    keepsToApps: true,
    body: z.strictObject(AuditReason),
    response: RuleView,
    handle: ({ services, actor, params: { name }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "alert-rule.remove", reason }, async (tx) => {
        const rule = await tx.alertRule.findUnique({ where: { name } });
        if (!rule) return err(noSuchRule(name));
        const denied = whyDenied(actor, "operator", rule.app);
        if (denied) return err(problem(403, denied));
        const owned = await refuseIfDeclared(tx, "alert-rule", name);
        if (owned) return err(owned);
        await tx.alertRule.delete({ where: { name } });
        const title = `Remove the alert rule ${name}`;
        return ok({ title, app: rule.app ?? undefined, before: valuesOf(rule), value: toView(rule) });
      }),
  }),
] as const;

async function save(
  services: Services,
  actor: Actor,
  { reason, ...input }: z.output<typeof RuleBody>,
  replacing?: string,
): Promise<Awaited<OrProblem<RuleView>>> {
  const { name, app = null } = input;
  const strange = await unknownLabel(services, input);
  if (strange) return err(strange);
  const kind = replacing === undefined ? "alert-rule.add" : "alert-rule.edit";
  return changeConsole(services, { actor, kind, reason }, async (tx) => {
    const before = await tx.alertRule.findUnique({ where: { name: replacing ?? name } });
    const denied = whyDenied(actor, "operator", app) ?? (before && whyDenied(actor, "operator", before.app));
    if (denied) return err(problem(403, denied));
    if (replacing === undefined && before) return err(fieldProblem(409, "name", "another rule has this name"));
    if (replacing !== undefined && !before) return err(noSuchRule(replacing));
    if (before && before.name !== name) return err(fieldProblem(400, "name", "cannot be changed"));
    const owned = await refuseIfDeclared(tx, "alert-rule", name);
    if (owned) return err(owned);
    if (app !== null && app !== before?.app && (await tx.node.count({ where: { app } })) === 0) {
      return err(fieldProblem(400, "app", `there is no app named "${app}"`));
    }
    return (await storeRule(tx, input)).map((after) => ({
      title: `${before ? "Edit" : "Add"} the alert rule ${name}`,
      app: app ?? undefined,
      before: before ? valuesOf(before) : undefined,
      after: valuesOf(after),
      value: toView(after),
    }));
  });
}

/** A mistyped label would make a rule that never fires. This can be checked only for a metric that some node reports. */
async function unknownLabel(services: Services, { metric, labels }: RuleInput): Promise<Problem | undefined> {
  const asked = Object.keys(labels);
  if (!metric || asked.length === 0) return undefined;
  const known = metricSources(services, await loadNodes(services)).find(({ name }) => name === metric)?.labels ?? [];
  const strange = asked.find((label) => !known.includes(label));
  if (known.length === 0 || strange === undefined) return undefined;
  return fieldProblem(400, "labels", `${metric} has no label "${strange}". It has ${listed(known)}`);
}

function noSuchRule(name: string): Problem {
  return problem(404, `There is no rule named "${name}".`);
}

function toView({ forMs, resolveAfterMs, ...rule }: AlertRule): RuleView {
  return { ...rule, labels: labelsOf(rule), for: formatDuration(forMs), resolveAfter: formatDuration(resolveAfterMs) };
}

function valuesOf(rule: AlertRule): Values {
  const { name: _name, labels, channels, ...view } = toView(rule);
  const values = { ...view, labels: formatLabels(labels) || null, channels: channels.join(", ") || "all" };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}
