import { err, errAsync, ok, type ResultAsync } from "neverthrow";
import { z } from "zod";
import type { PinnedAttribute } from "@/lib/base/db/generated/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { collectNow } from "@/lib/engine/collector/collector";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import type { Services } from "@/lib/engine/contracts/services";
import { askNodes } from "@/lib/engine/fleet/ask";
import { Freshness, rowsOf } from "@/lib/engine/fleet/combine";
import { loadApp, loadNodes } from "@/lib/engine/fleet/load";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { attributeOf, inspect } from "../members";
import { MBeanName } from "../name";
import { holdsSecret } from "../policy";
import { MAX_PINS, type Pin, pinLabel, pinSeries } from "./pin";
import { pinProbe, readPin } from "./probe";

/** The longest key that the history route takes. */
const MAX_SERIES = 1000;

const PinView = z.object({
  id: z.string(),
  mbean: z.string(),
  attribute: z.string(),
  path: z.array(z.string()),
  series: z.string().describe("Its key in the app's history"),
  nodes: z.array(Freshness.extend({ node: z.string(), value: z.number().nullable(), reason: z.string().optional() })),
});
export type PinView = z.infer<typeof PinView>;

const NewPin = z.strictObject({
  mbean: MBeanName,
  attribute: text(200),
  path: z.array(text(200)).max(10).default([]).describe("The keys that lead to a number inside a composite"),
  ...AuditReason,
});

export const pinEndpoints = [
  endpoint({
    route: "GET /apps/{app}/pins",
    summary: "The numbers that are pinned to charts, with each node's latest value",
    role: "viewer",
    response: list(PinView),
    handle: ({ services, params: { app } }) =>
      loadApp(services, app).map(async (nodes) => {
        const pins = await services.db.pinnedAttribute.findMany({ where: { app }, orderBy: { id: "asc" } });
        return { items: pins.map((pin) => toView(pin, nodes)) };
      }),
  }),
  endpoint({
    route: "POST /apps/{app}/pins",
    summary: "Poll a number of any MBean on every node of the app, and keep its history",
    role: "operator",
    status: 201,
    body: NewPin,
    response: PinView,
    handle: ({ services, actor, params: { app }, body: { reason, ...pin } }) =>
      readOnSomeNode(services, app, pin)
        .andThen(() =>
          changeConsole(services, { actor, kind: "mbean.pin", reason }, async (tx) => {
            const others = await tx.pinnedAttribute.findMany({ where: { app } });
            if (others.some((other) => pinSeries(other) === pinSeries(pin)))
              return err(problem(409, `${pinLabel(pin)} is pinned already.`));
            if (others.length >= MAX_PINS)
              return err(problem(409, `An app can have ${MAX_PINS} pins. Unpin one first.`));
            const value = await tx.pinnedAttribute.create({ data: { app, ...pin } });
            return ok({ title: `Pin ${pinLabel(pin)} of ${pin.mbean}`, app, value });
          }),
        )
        .map(async (row) => {
          await collectNow(
            services,
            (await loadNodes(services, app)).filter(({ problem }) => !problem).map(({ id }) => id),
          );
          return toView(row, await loadNodes(services, app));
        }),
  }),
  endpoint({
    route: "DELETE /apps/{app}/pins/{id}",
    summary: "Stop polling a pinned number",
    role: "operator",
    body: z.strictObject(AuditReason),
    response: PinView,
    handle: ({ services, actor, params: { app, id }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "mbean.unpin", reason }, async (tx) => {
        const pin = /^\d{1,9}$/.test(id) && (await tx.pinnedAttribute.findFirst({ where: { app, id: Number(id) } }));
        if (!pin) return err(problem(404, `${app} has no such pin.`));
        await tx.pinnedAttribute.delete({ where: { id: pin.id } });
        return ok({ title: `Unpin ${pinLabel(pin)} of ${pin.mbean}`, app, value: toView(pin, []) });
      }),
  }),
] as const;

function readOnSomeNode(services: Services, app: string, pin: Pin): ResultAsync<unknown, Problem> {
  if (pinSeries(pin).length > MAX_SERIES) return errAsync(problem(422, "Its name is too long for a chart."));
  return askNodes(services, { app, key: null, read: (jvm) => readUnlessSecret(jvm, pin) }).andThen(
    ({ items, sources }) =>
      items.length > 0 ? ok(items) : err(problem(422, `No node can read ${pinLabel(pin)}. ${sources[0]?.reason}`)),
  );
}

/** Every viewer sees a pin, so no setting allows one on a secret. */
function readUnlessSecret(jvm: Jvm, pin: Pin): Reply<{ value: number }> {
  return inspect(jvm, pin.mbean)
    .andThen((bean) => attributeOf(bean, pin.attribute).map(({ name, type }) => holdsSecret(bean.name, name, type)))
    .andThen((secret) =>
      secret
        ? errAsync(failure("invalid", `${pin.attribute} may hold a secret, and so cannot be pinned.`))
        : readPin(jvm, pin),
    )
    .map((value) => ({ value }));
}

function toView(pin: PinnedAttribute, nodes: readonly WatchedNode[]): PinView {
  const series = pinSeries(pin);
  const readings = rowsOf(nodes, pinProbe).filter((reading) => pinSeries(reading) === series);
  return { ...pin, id: String(pin.id), series, nodes: readings };
}
