import { z } from "zod";
import { groupBy } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { endpoint, repeatable } from "@/lib/engine/contracts/endpoint";
import { loadApp } from "@/lib/engine/fleet/load";
import { Marker, markersOf } from "./markers";
import { RANGE_NAMES, RANGES, windowOf } from "./ranges";

const Values = z.array(z.number().nullable()).describe("One for each step from `from` on; null where nothing was read");

export const History = z.object({
  from: z.number(),
  stepMs: z.number(),
  steps: z.number(),
  series: z.array(z.object({ key: z.string(), node: z.string(), means: Values, peaks: Values })),
  changes: z.array(Marker).describe("The changes that concern these series"),
  moreChanges: z.boolean().describe("The range has so many changes of one kind that its oldest are left out"),
  problem: z.string().optional().describe("Why the older part is missing, when the remote store does not answer"),
});
export type History = z.infer<typeof History>;

export const historyEndpoints = [
  endpoint({
    route: "GET /apps/{app}/history",
    summary: "Series over time for each node, counters as rates per second, with the changes made meanwhile",
    role: "viewer",
    query: z.object({ series: repeatable(text(1000), 50).default([]), range: z.enum(RANGE_NAMES).default("15m") }),
    response: History,
    handle: ({ services, params, query }) =>
      loadApp(services, params.app).map(async (nodes) => {
        const span = RANGES[query.range];
        const window = windowOf(span, services.history.resolutionMs(span) || services.settings.pollMs, Date.now());
        const steps = (window.to - window.from) / window.stepMs;
        const { points, problem } = await services.history.read({
          ...window,
          nodeIds: nodes.map(({ id }) => id),
          keys: query.series,
        });

        const series = nodes.flatMap((node) =>
          groupBy(
            points.filter(({ nodeId }) => nodeId === node.id),
            ({ key }) => key,
          ).map((line) => {
            const means = new Array<number | null>(steps).fill(null);
            const peaks = [...means];
            for (const { step, mean, peak } of line) {
              means[step] = rounded(mean);
              peaks[step] = rounded(peak);
            }
            return { key: line[0].key, node: node.name, means, peaks };
          }),
        );
        const markers = await markersOf(services, { ...window, app: params.app, series: query.series });
        return { from: window.from, stepMs: window.stepMs, steps, series, ...markers, problem };
      }),
  }),
] as const;

/** Samples are stored in single precision; further digits would be noise, and double the answer. */
function rounded(value: number): number {
  return Number(value.toPrecision(6));
}
