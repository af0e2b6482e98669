import { z } from "zod";
import type { WatchedNode } from "../fleet/watched-node";
import { definedMetrics } from "../history/metric";
import type { Services } from "../services";
import { currentSamples } from "./observe";

export const Sources = z.object({
  metrics: z.array(
    z.object({
      name: z.string(),
      kind: z.enum(["counter", "gauge"]),
      help: z.string(),
      labels: z.array(z.string()).describe("Empty while no node reports it"),
    }),
  ),
  findings: z.array(z.string()),
});
export type Sources = z.infer<typeof Sources>;

export function metricSources({ features }: Services, nodes: readonly WatchedNode[]): Sources["metrics"] {
  const samples = nodes.flatMap((node) => currentSamples(features, node));
  const labels = new Map(samples.map((sample) => [sample.metric.name, ["node", ...Object.keys(sample.labels)]]));
  return [...definedMetrics().values()]
    .map((metric) => ({ ...metric, labels: labels.get(metric.name) ?? [] }))
    .sort((one, other) => one.name.localeCompare(other.name));
}
