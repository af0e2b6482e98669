import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { listWithSources } from "@/lib/engine/fleet/combine";
import type { Feature } from "@/lib/features/feature";
import { whileUnchanged } from "@/lib/services/findings/while-unchanged";
import { coverageFindings } from "./findings";
import { Coverage, coverageOf } from "./judge";
import { coverageProbe, readEvidence } from "./read";

export const coverage = {
  probes: [coverageProbe],
  findings: whileUnchanged(coverageProbe, (values, nodeCount) => coverageFindings(values.flat(), nodeCount)),
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/coverage",
      summary: "What keeps each cached entity fresh, and the gaps in that coverage",
      role: "viewer",
      query: AskQuery.pick({ shared: true }),
      response: listWithSources(Coverage),
      handle: ({ services, params: { app }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: "coverage",
          read: (jvm) => readEvidence(jvm).map((entities) => ({ entities })),
        }).map(({ items, sources }) => ({
          items: coverageOf(
            items.flatMap(({ node, entities }) => entities.map((entity) => ({ ...entity, node }))),
            sources.length,
          ),
          sources,
        })),
    }),
  ],
} as const satisfies Feature;
