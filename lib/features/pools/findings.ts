import { counted } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { poolLabels } from "./metrics";
import { type Bounds, poolTitle } from "./pool";
import type { PoolView } from "./view";

defineFindingKinds("pool", ["saturated", "nodes-disagree"]);

export function poolFindings(pools: PoolView[]): Finding[] {
  return pools.flatMap((pool) => {
    const fresh = pool.nodes.filter(({ reading }) => reading === "fresh");
    const saturated = fresh.filter(({ waiting, active, max }) => waiting && active !== null && active >= max);
    const subject = poolLabels(pool);
    const findings: Finding[] = [];
    if (saturated.length > 0) {
      const waits = saturated.map(
        ({ node, waiting, max }) => `${node} has all ${max} in use and ${counted(waiting ?? 0, "thread")} waiting`,
      );
      const title = `The pool ${poolTitle(pool)} has run out of connections`;
      const max = Math.max(...saturated.map((node) => node.max + Math.min(node.max, node.waiting ?? 0)));
      findings.push({
        kind: "pool.saturated",
        severity: "critical",
        title,
        evidence: `${waits.join("; ")}.`,
        subject,
        action: resize(pool, `Raise to ${max}`, { max }),
      });
    }
    if (fresh.length > 0 && pool.differs.length > 0) {
      const evidence = `${fresh.map(({ node, min, max }) => `${node} has ${min} to ${max}`).join("; ")}.`;
      findings.push({
        kind: "pool.nodes-disagree",
        severity: "warning",
        title: `Nodes disagree on the pool ${poolTitle(pool)}`,
        evidence,
        subject,
        action: resize(pool, `Give all ${pool.min} to ${pool.max}`, { min: pool.min, max: pool.max }),
      });
    }
    return findings;
  });
}

function resize({ name, unit, readOnlyBecause }: PoolView, label: string, bounds: Partial<Bounds>): Finding["action"] {
  return readOnlyBecause ? undefined : { label, request: { kind: "pool.resize", pool: name, unit, ...bounds } };
}
