import { ok } from "neverthrow";
import { Counter, Gauge, Registry } from "prom-client";
import { z } from "zod";
import { endpoint, mediaType } from "@/lib/engine/contracts/endpoint";
import { ownMetrics } from "@/lib/engine/contracts/own-metrics";
import { appsOf, maySee } from "@/lib/engine/contracts/permission";
import { loadNodes, loadStatuses } from "@/lib/engine/fleet/load";
import { gauge, type Sample } from "@/lib/engine/readings/metric";

export const NODE_UP = gauge("node_up", "Whether the node answered its last poll");

export const metricsEndpoints = [
  endpoint({
    route: "GET /metrics",
    summary: "The last poll of every node and the console's own metrics, for Prometheus. Also served at /metrics",
    role: "viewer",
    keepsToApps: true,
    query: z
      .object({
        shards: z.coerce
          .number<number | string>()
          .int()
          .min(1)
          .max(1_000)
          .default(1)
          .describe("Divide the nodes among this many scrapes"),
        shard: z.coerce.number<number | string>().int().min(0).default(0).describe("Which of them this is, from 0"),
      })
      .refine(({ shard, shards }) => shard < shards, { path: ["shard"], error: "must be less than shards" }),
    response: mediaType("text/plain"),
    handle: async ({ services, actor, query: { shard, shards } }) => {
      const registry = new Registry();
      const chosen = (await loadStatuses(services)).filter((node) => node.id % shards === shard && maySee(actor, node));
      for (const node of await loadNodes(
        services,
        undefined,
        chosen.map(({ id }) => id),
      )) {
        const samples = services.probes.flatMap((probe) => {
          const reading = node.read(probe);
          return reading.state === "fresh" ? probe.samples(reading.value) : [];
        });
        for (const sample of [{ metric: NODE_UP, labels: {}, value: Number(node.status === "up") }, ...samples]) {
          add(registry, { ...sample, labels: { app: node.app, node: node.name, ...sample.labels } });
        }
      }
      const own = appsOf(actor) === undefined ? await ownMetrics(services) : "";
      return ok(new Response((await registry.metrics()) + own, { headers: { "content-type": registry.contentType } }));
    },
  }),
] as const;

function add(registry: Registry, { metric, labels, value }: Sample): void {
  // The library would throw, and one node's nonsense would fail the scrape of all.
  if (!Number.isFinite(value) || (metric.kind === "counter" && value < 0)) return;
  const name = `beandeck_${metric.name}`;
  const Kind = metric.kind === "counter" ? Counter : Gauge;
  const family =
    registry.getSingleMetric(name) ??
    new Kind({ name, help: metric.help, labelNames: Object.keys(labels), registers: [registry] });
  if (family instanceof Counter) family.inc(labels, value);
  else if (family instanceof Gauge) family.set(labels, value);
}
