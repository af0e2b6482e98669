import { err, ok } from "neverthrow";
import { z } from "zod";
import type { Silence } from "@/lib/base/db/generated/client";
import { fieldProblem, problem } from "@/lib/base/http/problem";
import { formatDuration } from "@/lib/base/values/duration";
import { Name, text } from "@/lib/base/values/text";
import { duration } from "@/lib/base/values/typed-input";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { type Actor, maySee, nameOf, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import type { Labels } from "@/lib/engine/readings/metric";
import { knownLabels, maskForeignLabels } from "./known-labels";
import { formatLabels, LabelsInput, LabelsView, labelsOf } from "./labels";
import { withdrawSilenced } from "./outbox";
import { activeSilences } from "./silence";

const SilenceView = z.object({
  id: z.string(),
  rule: z.string().nullable(),
  app: z.string().nullable(),
  labels: LabelsView,
  reason: z.string(),
  by: z.string(),
  until: z.iso.datetime(),
});
export type SilenceView = z.infer<typeof SilenceView>;

export const silenceEndpoints = [
  endpoint({
    route: "GET /silences",
    summary: "The silences in force",
    role: "viewer",
    keepsToApps: true,
    response: list(SilenceView),
    handle: async ({ services, actor }) => {
      const silences = await activeSilences(services.db, Date.now());
      const visible = silences.filter((silence) => maySee(actor, silence)).map(toView);
      return ok({ items: await maskForeignLabels(services, actor, visible) });
    },
  }),
  endpoint({
    route: "POST /silences",
    summary: "Stop sending matching alerts for a time",
    role: "operator",
    keepsToApps: true,
    status: 201,
    body: z.strictObject({
      rule: Name.optional().describe("Every rule unless given"),
      app: Name.optional().describe("Every app unless given"),
      labels: LabelsInput,
      for: duration(1_000, 30 * 86_400_000),
      reason: z.string().trim().pipe(text(1000)),
    }),
    response: SilenceView.extend({ warning: z.string().optional().describe("Why it may never match an alert") }),
    handle: async ({ services, actor, body: { rule, app, labels, for: forMs, reason } }) => {
      const warning = await warningOn(services, actor, labels, app);
      return changeConsole(services, { actor, kind: "silence.add", reason }, async (tx) => {
        const denied = whyDenied(actor, "operator", app ?? null);
        if (denied) return err(problem(403, denied));
        if (rule !== undefined && (await tx.alertRule.count({ where: { name: rule } })) === 0) {
          return err(fieldProblem(400, "rule", `there is no rule named "${rule}"`));
        }
        if (app !== undefined && (await tx.node.count({ where: { app } })) === 0) {
          return err(fieldProblem(400, "app", `there is no app named "${app}"`));
        }
        const until = new Date(Date.now() + forMs);
        const silence = await tx.silence.create({ data: { rule, app, labels, reason, until, by: nameOf(actor) } });
        await withdrawSilenced(tx, Date.now());
        const title = `Silence ${rule ?? "every rule"} for ${formatDuration(forMs)}`;
        return ok({ app, title, after: valuesOf(silence), value: { ...toView(silence), warning } });
      });
    },
  }),
  endpoint({
    route: "DELETE /silences/{id}",
    summary: "End a silence. Alerts that are still firing are then sent",
    role: "operator",
    keepsToApps: true,
    body: z.strictObject(AuditReason),
    response: SilenceView,
    handle: ({ services, actor, params: { id }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "silence.end", reason }, async (tx) => {
        const silence = await tx.silence.findUnique({ where: { id } });
        if (!silence) return err(problem(404, "There is no such silence. It may have run out."));
        const denied = whyDenied(actor, "operator", silence.app);
        if (denied) return err(problem(403, denied));
        await tx.silence.delete({ where: { id } });
        const title = `End the silence of ${silence.rule ?? "every rule"}`;
        return ok({ app: silence.app ?? undefined, title, before: valuesOf(silence), value: toView(silence) });
      }),
  }),
] as const;

/** A mistyped label would silence nothing. It is not refused, as a silence may be meant for a node that is yet to come. */
async function warningOn(
  services: Services,
  actor: Actor,
  labels: Labels,
  app: string | undefined,
): Promise<string | undefined> {
  if (Object.keys(labels).length === 0) return undefined;
  const isKnown = await knownLabels(services, actor, app);
  const unknown = Object.entries(labels).filter(([label, value]) => !isKnown(label, value));
  if (unknown.length === 0) return undefined;
  return `No alert, node or metric${app ? ` of ${app}` : ""} has ${formatLabels(Object.fromEntries(unknown))}, so this silence matches nothing so far. Check the spelling and the letter case.`;
}

function toView(silence: Silence): SilenceView {
  return { ...silence, labels: labelsOf(silence), until: silence.until.toISOString() };
}

function valuesOf(silence: Silence): Values {
  const { rule, labels, until } = toView(silence);
  return { rule: rule ?? "all", labels: formatLabels(labels) || null, until };
}
