import { ok } from "neverthrow";
import { z } from "zod";
import type { Alert, AlertDelivery, Silence } from "@/lib/base/db/generated/client";
import { text } from "@/lib/base/values/text";
import { endpoint, list, PageSize, pageOf, RowCursor } from "@/lib/engine/contracts/endpoint";
import { appsOf } from "@/lib/engine/contracts/permission";
import { SEVERITIES } from "@/lib/services/findings/finding";
import { channelEndpoints } from "./channels/endpoints";
import { LabelsView, labelsOf } from "./labels";
import { ruleEndpoints } from "./rule-endpoints";
import { activeSilences, silenceOf } from "./silence";
import { silenceEndpoints } from "./silence-endpoints";

const State = z.enum(["pending", "firing", "resolved"]);
const Time = z.iso.datetime();

const AlertView = z.object({
  id: z.string(),
  rule: z.string(),
  app: z.string(),
  source: z.string().describe("The metric's name or the finding's kind"),
  labels: LabelsView,
  severity: z.enum(SEVERITIES),
  title: z.string(),
  detail: z.string(),
  state: State,
  seen: z.string().describe("What the last evaluation saw: breach, clear, or unknown for lack of data"),
  since: Time,
  firedAt: Time.nullable(),
  resolvedAt: Time.nullable(),
  ending: z.string().nullable().describe("Why it ended, if it did not recover"),
  silencedUntil: Time.nullable(),
  deliveries: z.array(
    z.object({
      channel: z.string(),
      event: State,
      state: z.enum(["waiting", "sent", "failed"]),
      attempts: z.number(),
      problem: z.string().nullable(),
      nextAttemptAt: Time.nullable(),
    }),
  ),
});
export type AlertView = z.infer<typeof AlertView>;

export const alertEndpoints = [
  endpoint({
    route: "GET /alerts",
    summary: "Alerts and the delivery status of their messages, newest first",
    role: "viewer",
    keepsToApps: true,
    query: z.object({
      state: State.optional(),
      app: text(100).optional(),
      cursor: RowCursor.optional(),
      limit: PageSize,
    }),
    response: list(AlertView),
    handle: async ({ services: { db }, actor, query: { state, app, cursor, limit } }) => {
      const alerts = await db.alert.findMany({
        where: { state, app: { equals: app, in: appsOf(actor) }, id: { lt: cursor } },
        include: { deliveries: { orderBy: { id: "asc" } } },
        orderBy: { id: "desc" },
        take: limit + 1,
      });
      const silences = await activeSilences(db, Date.now());
      const { rows, nextCursor } = pageOf(alerts, limit);
      return ok({ items: rows.map((alert) => toView(alert, silences)), nextCursor });
    },
  }),
  endpoint({
    route: "GET /alerts/count",
    summary: "How many alerts fire and are not silenced",
    role: "viewer",
    shared: true,
    keepsToApps: true,
    response: z.object({ firing: z.number() }),
    handle: async ({ services: { db }, actor }) => {
      const select = { rule: true, app: true, labels: true };
      const firing = await db.alert.findMany({ where: { state: "firing", app: { in: appsOf(actor) } }, select });
      const silences = firing.length > 0 ? await activeSilences(db, Date.now()) : [];
      return ok({ firing: firing.filter((alert) => !silenceOf(alert, silences)).length });
    },
  }),
  ...ruleEndpoints,
  ...silenceEndpoints,
  ...channelEndpoints,
] as const;

function toView(alert: Alert & { deliveries: AlertDelivery[] }, silences: Silence[]): AlertView {
  return {
    ...alert,
    id: String(alert.id),
    labels: labelsOf(alert),
    since: alert.since.toISOString(),
    firedAt: alert.firedAt?.toISOString() ?? null,
    resolvedAt: alert.resolvedAt?.toISOString() ?? null,
    silencedUntil: alert.resolvedAt ? null : (silenceOf(alert, silences)?.until.toISOString() ?? null),
    deliveries: alert.deliveries.map(({ channelName, dueAt, ...delivery }) => ({
      ...delivery,
      channel: channelName,
      nextAttemptAt:
        delivery.state === "waiting" ? new Date(Math.max(Date.now(), dueAt.getTime())).toISOString() : null,
    })),
  };
}
