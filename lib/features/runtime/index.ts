import { z } from "zod";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { Freshness, listWithSources, rowsOf, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { collectionLimitFindings, collectionLimitProbe } from "./collection-limit";
import { openAgentFindings, openAgentProbe } from "./open-agent";
import { Runtime, runtimeProbe } from "./probe";

export const runtime = {
  probes: [runtimeProbe, openAgentProbe, collectionLimitProbe],
  findings: (nodes) => [...openAgentFindings(nodes), ...collectionLimitFindings(nodes)],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/runtime",
      summary: "Each node's JVM",
      role: "viewer",
      shared: true,
      response: listWithSources(Runtime.extend({ ...Freshness.shape, node: z.string() })),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: rowsOf(nodes, runtimeProbe),
          sources: sourcesOf(nodes, runtimeProbe),
        })),
    }),
  ],
} as const satisfies Feature;
