import { ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy, sum } from "@/lib/base/values/collections";
import { StaleEntry } from "@/lib/protocols/connector/listener";
import { queryJson } from "@/lib/protocols/connector/operations";
import { notificationsBean, readListeners } from "./read";

const Figures = z.object({
  entity: z.string(),
  checked: z.number().describe("Comparisons of an entry with its row, since the listener started"),
  stale: z.number().describe("Those that found a difference which no change on its way explains"),
  stillStale: z.array(StaleEntry),
  error: z.string().nullable().describe("Why the last comparison could not be made"),
  changes: z.number().describe("The changes that were timed; for the app, the nodes' counts added up"),
  p50Ms: z
    .number()
    .nullable()
    .describe("From commit to invalidation, over a node's last 1,000 changes; for the app, the longest"),
  p99Ms: z.number().nullable(),
  timedFromCommit: z
    .boolean()
    .describe("False where the database gives no commit time, and the heartbeat's lag stands in"),
});

const Reported = z.object({ sampling: z.boolean(), entities: z.array(Figures) });

export const EntityFreshness = Figures.extend({
  unit: z.string(),
  freshShare: z.number().nullable().describe("From 0 to 1; null until an entry has been compared"),
  stillStale: z.array(StaleEntry.extend({ node: z.string() })).describe("Up to 20 for each node"),
});
export type EntityFreshness = z.infer<typeof EntityFreshness>;

type OnUnit = z.infer<typeof Figures> & { unit: string };

const SAMPLING_OFF = "The comparison is turned off with -Dbeandeck.freshness=false.";

export function readFreshness(jvm: Jvm): Reply<{ entities: OnUnit[] }> {
  return readListeners(jvm)
    .andThen((listeners) =>
      ResultAsync.combine(
        listeners
          .filter(({ capabilities }) => capabilities.includes("notification.freshness"))
          .map(({ unit }) =>
            queryJson(jvm, Reported, notificationsBean(unit), "freshness").map(({ sampling, entities }) =>
              entities.map((figures) => ({ ...figures, unit, error: sampling ? figures.error : SAMPLING_OFF })),
            ),
          ),
      ),
    )
    .map((units) => ({ entities: units.flat() }));
}

export function freshnessOf(nodes: { node: string; entities: OnUnit[] }[]): EntityFreshness[] {
  const rows = nodes.flatMap(({ node, entities }) => entities.map((figures) => ({ ...figures, node })));
  return groupBy(rows, ({ unit, entity }) => JSON.stringify([unit, entity])).map((onNodes) => {
    const total = (field: "checked" | "stale" | "changes"): number => sum(onNodes, (row) => row[field]);
    const timed = onNodes.filter(({ changes }) => changes > 0);
    const longest = (field: "p50Ms" | "p99Ms"): number | null =>
      timed.length > 0 ? Math.max(...timed.map((row) => row[field] ?? 0)) : null;
    const [checked, stale] = [total("checked"), total("stale")];
    return {
      ...{ unit: onNodes[0].unit, entity: onNodes[0].entity, checked, stale },
      freshShare: checked > 0 ? 1 - stale / checked : null,
      stillStale: onNodes.flatMap(({ node, stillStale }) => stillStale.map((entry) => ({ ...entry, node }))),
      error: onNodes.find(({ error }) => error)?.error ?? null,
      changes: total("changes"),
      p50Ms: longest("p50Ms"),
      p99Ms: longest("p99Ms"),
      timedFromCommit: timed.every(({ timedFromCommit }) => timedFromCommit),
    };
  });
}
