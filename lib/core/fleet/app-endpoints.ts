import { ok } from "neverthrow";
import { z } from "zod";
import { regularProbesOf } from "../feature";
import { ListedFinding } from "../findings/finding";
import { recentFindings } from "../findings/gather";
import { endpoint, list } from "../http/endpoint";
import type { Services } from "../services";
import { groupBy, type NonEmpty } from "../values/collections";
import { loadVisibleNodes } from "./load";
import { NodeStatus, type WatchedNode } from "./watched-node";

export const NodeHealth = z.object({
  node: z.string(),
  status: NodeStatus,
  problem: z.string().optional(),
  answeredAt: z.iso.datetime().optional(),
});
export type NodeHealth = z.infer<typeof NodeHealth>;

/** A large app can have one for each of its entities, and every page reads this list at every poll. */
const MOST_FINDINGS = 10;

const App = z.object({
  name: z.string(),
  nodes: z.array(NodeHealth),
  subjects: z.array(z.string()).describe("What any of its nodes reports, such as caches or tokens"),
  findings: z.array(ListedFinding).describe(`The worst ${MOST_FINDINGS}`),
  findingCounts: z.object({ critical: z.number(), warning: z.number(), advice: z.number() }),
});
export type App = z.infer<typeof App>;

export const appEndpoints = [
  endpoint({
    route: "GET /apps",
    summary: "List the apps, with their nodes and what needs attention",
    role: "viewer",
    keepsToApps: true,
    response: list(App),
    handle: async ({ services, actor }) => {
      const apps = groupBy(await loadVisibleNodes(services, actor), ({ app }) => app);
      // One at a time, so that polls get their turn in between.
      const items: App[] = [];
      for (const nodes of apps) items.push(await toApp(services, nodes));
      return ok({ items });
    },
  }),
] as const;

export function healthOf({ name, status, problem, answeredAt }: WatchedNode): NodeHealth {
  return { node: name, status, problem, answeredAt: answeredAt?.toISOString() };
}

async function toApp(services: Services, nodes: NonEmpty<WatchedNode>): Promise<App> {
  const open = (await recentFindings(services, nodes)).filter(({ dismissed }) => !dismissed);
  const countOf = (severity: string): number => open.filter((finding) => finding.severity === severity).length;
  return {
    name: nodes[0].app,
    nodes: nodes.map(healthOf),
    subjects: regularProbesOf(services.features)
      .filter((probe) => nodes.some((node) => "value" in node.read(probe)))
      .map(({ name }) => name),
    findings: open.slice(0, MOST_FINDINGS),
    findingCounts: { critical: countOf("critical"), warning: countOf("warning"), advice: countOf("advice") },
  };
}
