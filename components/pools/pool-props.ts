import type { Source } from "@/lib/engine/fleet/combine";
import type { PoolView } from "@/lib/features/pools/view";

export interface PoolProps {
  app: string;
  pool: PoolView;
}

/** The page has said at its top which nodes are down. */
export function exceptDownNodes(sources: Source[], pool: PoolView): Source[] {
  return sources.filter(({ node }) => !pool.nodes.some((each) => each.node === node && each.reading === "stale"));
}
