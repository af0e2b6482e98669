import { err, ok } from "neverthrow";
import { z } from "zod";
import { groupBy } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { formatCount } from "@/lib/base/values/words";
import { endpoint, repeatable } from "@/lib/engine/contracts/endpoint";
import type { HistoryPoint } from "@/lib/engine/contracts/history-store";
import { noSuchApp } from "@/lib/engine/fleet/load";
import { linesOfApp, MAX_RETIRED_READ, type NodeLine } from "./app-nodes";
import { type Tally, tallyIn } from "./cells";
import { DeploymentMarker, deploymentsOf, Marker, markersOf } from "./markers";
import { RANGE_NAMES, RANGES, windowOf } from "./ranges";

const Values = z.array(z.number().nullable()).describe("One for each step from `from` on; null where nothing was read");

export const History = z.object({
  from: z.number(),
  stepMs: z.number(),
  steps: z.number(),
  series: z.array(
    z.object({
      key: z.string(),
      node: z.string(),
      retired: z
        .boolean()
        .optional()
        .describe("The node has left. Where many have, those that never ran together share a series"),
      joinedAt: z.number().describe("When the node joined the app"),
      means: Values,
      peaks: Values,
    }),
  ),
  changes: z.array(Marker).describe("The changes that concern these series"),
  deployments: z.array(DeploymentMarker).describe("When every JVM of the app was replaced, newest first"),
  moreChanges: z.boolean().describe("The range has so many changes of one kind that its oldest are left out"),
  problem: z.string().optional().describe("Why the older part is missing, when the remote store does not answer"),
});
export type History = z.infer<typeof History>;

export const historyEndpoints = [
  endpoint({
    route: "GET /apps/{app}/history",
    summary: "Series over time for each node, counters as rates per second, with the changes made meanwhile",
    role: "viewer",
    shared: true,
    query: z.object({
      series: repeatable(text(1000), 50)
        .default([])
        .describe(
          'Each is a metric with all its labels in alphabetical order, such as cache_hits_total{entity="Review",unit="shop"}. The alert sources list the metrics. One that is written otherwise matches nothing',
        ),
      range: z.enum(RANGE_NAMES).default("15m"),
    }),
    response: History,
    handle: async ({ services, params: { app }, query }) => {
      const span = RANGES[query.range];
      const window = windowOf(span, services.history.resolutionMs(span) || services.settings.pollMs, Date.now());
      const steps = (window.to - window.from) / window.stepMs;
      const nodes = await linesOfApp(services.db, app, window.from);
      if (!nodes) return err(noSuchApp(app));
      const read = await services.history.read({ ...window, nodeIds: [...nodes.lines.keys()], keys: query.series });
      return ok({
        from: window.from,
        stepMs: window.stepMs,
        steps,
        series: seriesOf(read.points, nodes.lines, steps),
        ...(await markersOf(services, { ...window, app, series: query.series })),
        deployments: await deploymentsOf(services.db, app, window.from),
        problem: read.problem ?? (nodes.isComplete ? undefined : TOO_MANY_NODES),
      });
    },
  }),
] as const;

const TOO_MANY_NODES = `Only the last ${formatCount(MAX_RETIRED_READ)} retired nodes of this range are shown.`;

function seriesOf(points: HistoryPoint[], lines: Map<number, NodeLine>, steps: number): History["series"] {
  const ofNodes = new Map(groupBy(points, ({ nodeId }) => String(nodeId)).map((own) => [own[0].nodeId, own]));
  return groupBy([...lines], ([, { name }]) => name).flatMap((sharing) => {
    const [, { name, retired, joinedAt }] = sharing[0];
    const ofLine = sharing.flatMap(([id]) => ofNodes.get(id) ?? []);
    return groupBy(ofLine, ({ key }) => key).map((line) => {
      const tallies = new Map<number, Tally>();
      for (const { step, mean, peak } of line) tallyIn(tallies, step).add(mean, peak, 1);
      const means = new Array<number | null>(steps).fill(null);
      const peaks = [...means];
      for (const [step, { mean, peak }] of tallies) {
        means[step] = rounded(mean);
        peaks[step] = rounded(peak);
      }
      return {
        key: line[0].key,
        node: name,
        retired: retired || undefined,
        joinedAt: joinedAt.getTime(),
        means,
        peaks,
      };
    });
  });
}

/** Samples are stored in single precision; further digits would be noise, and double the answer. */
function rounded(value: number): number {
  return Number(value.toPrecision(6));
}
