import { z } from "zod";
import type { Services } from "@/lib/engine/contracts/services";
import { definedMetrics } from "@/lib/engine/readings/metric";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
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

export function metricSources({ probes }: Services, nodes: readonly WatchedNode[]): Sources["metrics"] {
  const samples = nodes.flatMap((node) => currentSamples(probes, node));
  const labels = new Map(samples.map((sample) => [sample.metric.name, ["node", ...Object.keys(sample.labels)]]));
  return [...definedMetrics().values()]
    .map((metric) => ({ ...metric, labels: labels.get(metric.name) ?? [] }))
    .sort((one, other) => one.name.localeCompare(other.name));
}
