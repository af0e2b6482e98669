import { err, ok } from "neverthrow";
import { z } from "zod";
import { groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { Name } from "@/lib/base/values/text";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import type { Services } from "@/lib/engine/contracts/services";
import { loadVisibleNodes } from "@/lib/engine/fleet/load";
import { regularProbes } from "@/lib/engine/readings/probe";
import { NodeStatus, type WatchedNode } from "@/lib/engine/readings/watched-node";
import { ListedFinding } from "@/lib/services/findings/finding";
import type { Findings } from "@/lib/services/findings/findings";
import { renameApp, whyNotRename } from "./rename";

export const NodeHealth = z.object({
  node: z.string(),
  status: NodeStatus,
  problem: z.string().optional(),
  answeredAt: z.iso.datetime().optional(),
});
export type NodeHealth = z.infer<typeof NodeHealth>;

/** A large app can have one for each of its entities, and every page reads this list at every poll. */
const MAX_FINDINGS = 10;

const App = z.object({
  name: z.string(),
  nodes: z.array(NodeHealth),
  subjects: z.array(z.string()).describe("What any of its nodes reports, such as caches or tokens"),
  findings: z.array(ListedFinding).describe(`The worst ${MAX_FINDINGS}`),
  findingCounts: z.object({ critical: z.number(), warning: z.number(), advice: z.number() }),
});
export type App = z.infer<typeof App>;

export const appEndpoints = (findings: Findings) =>
  [
    endpoint({
      route: "GET /apps",
      summary: "List the apps, with their nodes and what needs attention",
      role: "viewer",
      shared: true,
      keepsToApps: true,
      response: list(App),
      handle: async ({ services, actor }) => {
        const apps = groupBy(await loadVisibleNodes(services, actor), ({ app }) => app);
        // One at a time, so that polls can run in between.
        const items: App[] = [];
        for (const nodes of apps) items.push(toApp(services, nodes, await findings.recent(nodes)));
        return ok({ items });
      },
    }),
    endpoint({
      route: "POST /app-renames",
      summary: "Rename an app. Everything that refers to it follows",
      role: "admin",
      body: z.strictObject({ from: Name, to: Name, ...AuditReason }),
      response: z.object({ name: z.string() }),
      handle: ({ services, actor, body: { from, to, reason } }) =>
        changeConsole(services, { actor, kind: "app.rename", reason }, async (tx) => {
          const obstacle = await whyNotRename(tx, from, to);
          return obstacle ? err(obstacle) : ok({ ...(await renameApp(tx, from, to)), value: { name: to } });
        }),
    }),
  ] as const;

export function healthOf({ name, status, problem, answeredAt }: WatchedNode): NodeHealth {
  return { node: name, status, problem, answeredAt: answeredAt?.toISOString() };
}

function toApp(services: Services, nodes: NonEmpty<WatchedNode>, findings: ListedFinding[]): App {
  const open = findings.filter(({ dismissed }) => !dismissed);
  const countOf = (severity: string): number => open.filter((finding) => finding.severity === severity).length;
  return {
    name: nodes[0].app,
    nodes: nodes.map(healthOf),
    subjects: regularProbes(services.probes)
      .filter((probe) => nodes.some((node) => "value" in node.read(probe)))
      .map(({ name }) => name),
    findings: open.slice(0, MAX_FINDINGS),
    findingCounts: { critical: countOf("critical"), warning: countOf("warning"), advice: countOf("advice") },
  };
}
