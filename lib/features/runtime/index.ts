import { z } from "zod";
import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { Freshness, rowsOf, sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { openAgentFindings, openAgentProbe } from "./open-agent";
import { Runtime, runtimeProbe } from "./probe";

export const runtime = {
  probes: [runtimeProbe, openAgentProbe],
  findings: openAgentFindings,
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/runtime",
      summary: "Each node's JVM",
      role: "viewer",
      response: surveyed(Runtime.extend({ ...Freshness.shape, node: z.string() })),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: rowsOf(nodes, runtimeProbe),
          sources: sourcesOf(nodes, runtimeProbe),
        })),
    }),
  ],
} as const satisfies Feature;
