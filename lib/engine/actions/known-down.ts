import { setTimeout as sleep } from "node:timers/promises";
import { err } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { failure } from "@/lib/base/jolokia/failure";
import type { Services } from "@/lib/engine/contracts/services";
import { loadNodes } from "@/lib/engine/fleet/load";
import type { NodePlan } from "./plan-node";

/** Enough for a node that has come back since its last poll, and too short for the caller to mind. */
const GRACE_MS = 200;

/**
 * Plans on every node, but does not wait for those that failed their last poll: unless one answers as soon as the others
 * do, it is skipped as unreachable. When no node is up there is nobody to delay, so all get the usual time.
 */
export async function planSkippingDownNodes(
  services: Services,
  app: string,
  nodes: Node[],
  planOn: (node: Node) => Promise<NodePlan>,
): Promise<NodePlan[]> {
  const watched = await loadNodes(
    services,
    app,
    nodes.map(({ id }) => id),
  );
  const problems = new Map(watched.map(({ id, problem }) => [id, problem]));
  const started = nodes.map((node) => ({ node, problem: problems.get(node.id), planning: planOn(node) }));
  const up = started.filter(({ problem }) => !problem).map(({ planning }) => planning);
  if (up.length === 0 || up.length === nodes.length) return Promise.all(started.map(({ planning }) => planning));

  const waited = Promise.allSettled([...up, sleep(GRACE_MS)]);
  return Promise.all(
    started.map(({ node, problem, planning }) =>
      problem
        ? Promise.race([planning, waited.then(() => ({ node, plan: err(failure("unreachable", problem)) }))])
        : planning,
    ),
  );
}
