import { err, ok } from "neverthrow";
import { z } from "zod";
import { groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { Name } from "@/lib/base/values/text";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { maySee } from "@/lib/engine/contracts/permission";
import { loadNodes, loadStatuses } from "@/lib/engine/fleet/load";
import { NodeStatus, type WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Findings } from "@/lib/services/findings/findings";
import { AppSummary, loadSummaries, summarize } from "@/lib/services/findings/summary";
import { findEmptiedApps } from "./emptied-apps";
import { renameApp, whyNotRename } from "./rename";

export const NodeHealth = z.object({
  node: z.string(),
  status: NodeStatus,
  problem: z.string().optional(),
  answeredAt: z.iso.datetime().optional(),
});
export type NodeHealth = z.infer<typeof NodeHealth>;

const App = z.object({
  name: z.string(),
  nodes: z.array(NodeHealth).describe("Empty for an hour after the last node has retired"),
  ...AppSummary.shape,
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
        const [all, summaryOf] = await Promise.all([loadStatuses(services), loadSummaries(services)]);
        const items: App[] = [];
        // One at a time, so that polls can run in between.
        for (const statuses of groupBy(
          all.filter((node) => maySee(actor, node)),
          ({ app }) => app,
        )) {
          const [{ app: name }] = statuses;
          const summary = summaryOf(statuses);
          const [first, ...others] = summary ? statuses : await loadNodes(services, name);
          if (!first) continue;
          const nodes: NonEmpty<WatchedNode> = [first, ...others];
          items.push({
            name,
            nodes: nodes.map(healthOf),
            ...(summary ?? summarize(services, nodes, await findings.recent(nodes))),
          });
        }
        for (const emptied of await findEmptiedApps(services)) {
          // Its last node may have retired since the others were read.
          if (!maySee(actor, emptied) || items.some(({ name }) => name === emptied.app)) continue;
          items.push({ name: emptied.app, nodes: [], ...summarize(services, [], emptied.findings) });
        }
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
