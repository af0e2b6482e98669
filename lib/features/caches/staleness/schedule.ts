import { randomUUID } from "node:crypto";
import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { CheckSchedule } from "@/lib/base/db/generated/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { failure } from "@/lib/base/jolokia/failure";
import { groupBy } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import { duration } from "@/lib/base/values/typed-input";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import type { Job } from "@/lib/engine/contracts/job";
import { askNodes } from "@/lib/engine/fleet/ask";
import { loadApp } from "@/lib/engine/fleet/load";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { needsConnector } from "@/lib/protocols/eclipselink/units";
import { isApplicationCache } from "../model/capabilities";
import { cacheKey } from "../model/table";
import { CacheNameInput } from "../model/target";
import { cachesOnNodes, polledCaches } from "../probe";
import { type CacheName, findCache } from "../read";
import { Sample, startCheck } from "./check";

/** Starts the checks that are due. They only look, so the schedule is audited and its runs are not. */
export const scheduledChecks: Job = {
  name: "Starting scheduled checks",
  everyMs: 1_000,
  async run(services) {
    const due = await services.db.$queryRaw<CheckSchedule[]>`
      UPDATE "CheckSchedule" SET "dueAt" = now() + make_interval(secs => "everySeconds")
      WHERE "dueAt" <= now() RETURNING *`;
    await Promise.all(
      due.map(({ app, unit, entity, sample }) =>
        askNodes(services, {
          app,
          key: null,
          read: (jvm, node) =>
            findCache(polledCaches(node), { unit, entity })
              .andThen((cache) =>
                cache.check?.state === "running" ? err(failure("refused", "A check is already running.")) : ok(cache),
              )
              .asyncAndThen((cache) => startCheck(jvm, cache, { sample: sample ?? undefined }, randomUUID())),
        }),
      ),
    );
  },
};

const ScheduleView = z.object({
  unit: z.string(),
  entity: z.string(),
  everySeconds: z.number(),
  sample: z.number().nullable(),
  dueAt: z.iso.datetime(),
});

export const scheduleEndpoints = [
  endpoint({
    route: "GET /apps/{app}/check-schedules",
    summary: "The scheduled staleness checks",
    role: "viewer",
    response: list(ScheduleView),
    handle: ({ services, params: { app } }) =>
      loadApp(services, app)
        .map(() => services.db.checkSchedule.findMany({ where: { app }, orderBy: { entity: "asc" } }))
        .map((schedules) => ({ items: schedules.map(toView) })),
  }),
  endpoint({
    route: "POST /apps/{app}/check-schedules",
    summary: "Check a cache for stale entries on a schedule, replacing any earlier schedule",
    role: "operator",
    body: z.strictObject({
      ...CacheNameInput,
      every: duration(5_000, 86_400_000),
      sample: Sample.optional(),
      ...AuditReason,
    }),
    response: ScheduleView,
    handle: ({ services, actor, params: { app }, body: { every, sample = null, reason, ...name } }) =>
      loadApp(services, app)
        .andThen((nodes) => checkableCache(nodes, name))
        .andThen(({ unit, entity }) =>
          changeConsole(services, { actor, kind: "check-schedule.set", reason }, async (tx) => {
            const where = { app_unit_entity: { app, unit, entity } };
            const update = { everySeconds: Math.round(every / 1000), sample, dueAt: new Date() };
            const before = await tx.checkSchedule.findUnique({ where });
            const after = await tx.checkSchedule.upsert({ where, update, create: { app, unit, entity, ...update } });
            const title = `Check the ${entity} cache every ${formatDuration(after.everySeconds * 1000)}`;
            return ok({ app, title, before: valuesOf(before), after: valuesOf(after), value: toView(after) });
          }),
        ),
  }),
  endpoint({
    route: "DELETE /apps/{app}/check-schedules/{unit}/{entity}",
    summary: "Stop checking a cache",
    role: "operator",
    body: z.strictObject(AuditReason),
    response: ScheduleView,
    handle: ({ services, actor, params: { app, unit, entity }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "check-schedule.remove", reason }, async (tx) => {
        const where = { app_unit_entity: { app, unit, entity } };
        const before = await tx.checkSchedule.findUnique({ where });
        if (!before) return err(problem(404, `${entity} of the unit ${unit} has no schedule.`));
        await tx.checkSchedule.delete({ where });
        const title = `Stop checking the ${entity} cache`;
        return ok({ app, title, before: valuesOf(before), after: valuesOf(null), value: toView(before) });
      }),
  }),
] as const;

function checkableCache(nodes: WatchedNode[], name: CacheName): Result<{ unit: string; entity: string }, Problem> {
  const caches = groupBy(cachesOnNodes(nodes), cacheKey).map(
    (rows) => rows.find(({ connector }) => connector) ?? rows[0],
  );
  return findCache(caches, name)
    .andThen((cache) => (cache.connector ? ok(cache) : err(needsConnector("A staleness check"))))
    .andThen((cache) =>
      isApplicationCache(cache)
        ? err(failure("unsupported", `The entries of ${cache.entity} are no rows that could be checked.`))
        : ok(cache),
    )
    .mapErr(({ kind, reason }) => problem(kind === "missing" ? 404 : 422, reason));
}

function valuesOf(schedule: CheckSchedule | null): Values {
  return { every: schedule && formatDuration(schedule.everySeconds * 1000), sample: schedule?.sample ?? null };
}

function toView(schedule: CheckSchedule): z.infer<typeof ScheduleView> {
  return { ...schedule, dueAt: schedule.dueAt.toISOString() };
}
