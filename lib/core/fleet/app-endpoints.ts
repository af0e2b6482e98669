import { ok } from "neverthrow";
import { z } from "zod";
import { probesOf } from "../feature";
import { Finding } from "../findings/finding";
import { findingsOf } from "../findings/rank";
import { endpoint, list } from "../http/endpoint";
import type { Services } from "../services";
import { groupBy, type NonEmpty } from "../values/collections";
import { loadApp, loadNodes } from "./load";
import { NodeStatus, type WatchedNode } from "./watched-node";

export const NodeHealth = z.object({
  node: z.string(),
  status: NodeStatus,
  problem: z.string().optional(),
  answeredAt: z.iso.datetime().optional(),
});
export type NodeHealth = z.infer<typeof NodeHealth>;

const App = z.object({
  name: z.string(),
  nodes: z.array(NodeHealth),
  subjects: z.array(z.string()).describe("What any of its nodes reports, such as caches or tokens"),
  findings: z.array(Finding),
});
export type App = z.infer<typeof App>;

export const appEndpoints = [
  endpoint({
    route: "GET /apps",
    summary: "List the apps, with their nodes and what needs attention",
    role: "viewer",
    response: list(App),
    handle: async ({ services }) =>
      ok({ items: groupBy(await loadNodes(services), ({ app }) => app).map((nodes) => toApp(services, nodes)) }),
  }),
  endpoint({
    route: "GET /apps/{app}/findings",
    summary: "What needs attention in an app, worst first",
    role: "viewer",
    response: list(Finding),
    handle: ({ services, params }) =>
      loadApp(services, params.app).map((nodes) => ({ items: findingsOf(services.features, nodes) })),
  }),
] as const;

export function healthOf({ name, status, problem, answeredAt }: WatchedNode): NodeHealth {
  return { node: name, status, problem, answeredAt: answeredAt?.toISOString() };
}

function toApp({ features }: Services, nodes: NonEmpty<WatchedNode>): App {
  return {
    name: nodes[0].app,
    nodes: nodes.map(healthOf),
    subjects: probesOf(features)
      .filter((probe) => nodes.some((node) => "value" in node.read(probe)))
      .map(({ name }) => name),
    findings: findingsOf(features, nodes),
  };
}
