import { ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Problem } from "@/lib/base/http/problem";
import { distinct, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { findEntry, SettingSummary } from "@/lib/engine/audit/read";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { ROLES } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { omit } from "@/lib/engine/contracts/values";
import { loadApp } from "@/lib/engine/fleet/load";
import { type Override, timedOverrides, valuesOf } from "./layers";
import { type NodeRecord, timedRecords } from "./store";

/** What is left of one timed action. */
export interface Timer {
  actionId: string;
  app: string;
  until: number;
  parts: NonEmpty<Override & { record: NodeRecord }>;
}

export function timersIn(records: NodeRecord[]): Timer[] {
  const parts = records.flatMap((record) => timedOverrides(record).map((override) => ({ ...override, record })));
  return groupBy(parts, ({ actionId }) => actionId ?? "")
    .map((ofAction) => {
      const [{ actionId, until, record }] = ofAction;
      return { actionId: actionId ?? "", app: record.node.app, until, parts: ofAction };
    })
    .sort((one, other) => one.until - other.until);
}

const TimerView = z.object({
  id: z.string().describe("The action's id"),
  kind: z.string(),
  title: z.string(),
  input: z.record(z.string(), z.unknown()).describe("Without the values that later changes have replaced"),
  setting: SettingSummary.optional(),
  replaced: z.array(z.string()).describe("The fields that later changes have replaced, and that are not reverted"),
  role: z.enum(ROLES).optional().describe("The role that may revert it"),
  nodes: z.array(z.string()),
  at: z.iso.datetime(),
  dueAt: z.iso.datetime(),
});
type TimerView = z.infer<typeof TimerView>;

export const timerEndpoints = [
  endpoint({
    route: "GET /apps/{app}/timed-reverts",
    summary: "The actions that will be reverted automatically, soonest first",
    role: "viewer",
    shared: true,
    response: list(TimerView),
    handle: ({ services, params: { app } }) =>
      loadApp(services, app)
        .map(() => timedRecords(services.db, app))
        .andThen((records) => ResultAsync.combine(timersIn(records).map((timer) => viewOf(services, timer))))
        .map((items) => ({ items })),
  }),
] as const;

function viewOf(services: Services, timer: Timer): ResultAsync<TimerView, Problem> {
  const { actionId, app, until, parts } = timer;
  return findEntry(services, app, actionId).map(({ setting, input, ...entry }) => {
    const values = valuesOf(parts);
    const replaced = Object.keys(omit(setting?.values ?? {}, Object.keys(values)));
    // An overdue timer shows when it is next tried.
    const dueAt = Math.max(until, Math.min(...parts.map(({ record }) => Number(record.dueAt))));
    return {
      ...entry,
      input: Object.fromEntries(Object.entries(input).filter(([name]) => !replaced.includes(name))),
      setting: setting && { ...setting, values },
      replaced,
      nodes: distinct(parts.map(({ record }) => record.node.name)).sort(),
      dueAt: new Date(dueAt).toISOString(),
    };
  });
}
