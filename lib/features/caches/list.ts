import { z } from "zod";
import { text } from "@/lib/base/values/text";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import { loadAdjustments } from "@/lib/services/desired-settings/adjustments";
import { configureCache } from "./actions/configure";
import { cacheProbe } from "./probe";
import { summarize } from "./spread";
import { CacheView, cachesOf } from "./view";

export const listEndpoint = endpoint({
  route: "GET /apps/{app}/caches",
  summary: "The caches of entities and the application's own, for the app and for each node",
  role: "viewer",
  shared: true,
  query: z.object({
    entity: text(500).optional().describe("Only the caches of this name"),
    nodes: z
      .enum(["all", "outliers", "checking", "none"])
      .default("all")
      .describe(
        "The nodes to list with each cache. `outliers` gives the 10 that stand out most, or all of up to 10, and `checking` those with a running staleness check. Except with `all`, `sources` leaves out the fresh nodes",
      ),
  }),
  response: listWithSources(CacheView).extend({ nodeCount: z.number().describe("How many nodes the app has") }),
  handle: ({ services, params, query }) =>
    loadApp(services, params.app).map(async (nodes) => {
      const adjustments = await loadAdjustments(services.db, nodes, configureCache.kind);
      const caches = cachesOf(nodes, adjustments, ({ entity }) => entity === (query.entity ?? entity));
      const sources = sourcesOf(nodes, cacheProbe);
      const wanted = query.nodes;
      if (wanted === "all") return { items: caches, sources, nodeCount: nodes.length };
      return {
        items: caches.map((cache) => summarize(cache, wanted)),
        sources: sources.filter(({ reading }) => reading !== "fresh"),
        nodeCount: nodes.length,
      };
    }),
});
