import { counted } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import { type Advice, DAY_MS } from "../analysis/advice";
import { describeExcess, excessesOf, type PoolOnNode } from "../database-limit";
import { poolLabels } from "../metrics";
import { type Bounds, poolTitle } from "../pool";
import type { PoolView } from "../view";

export function sizeFindings(pools: PoolView[], adviceOf: (pool: PoolView) => Advice | null): Finding[] {
  return pools.flatMap((pool) => {
    const fresh = pool.nodes.filter(({ reading }) => reading === "fresh");
    const saturated = fresh.filter(({ waiting, active, max }) => waiting && active !== null && active >= max);
    const subject = poolLabels(pool);
    const findings: Finding[] = [];
    const advice = adviceOf(pool);
    if (saturated.length > 0) {
      const waits = saturated.map(
        ({ node, waiting, max }) => `${node} has all ${max} in use and ${counted(waiting ?? 0, "thread")} waiting`,
      );
      const title = `The pool ${poolTitle(pool)} has run out of connections`;
      const isFutile = advice?.kind === "database-is-the-limit";
      const max = Math.max(...saturated.map((node) => node.max + Math.min(node.max, node.waiting ?? 0)));
      findings.push({
        kind: "pool.saturated",
        severity: "critical",
        title,
        evidence: `${waits.join("; ")}.${isFutile ? ` ${advice.title}.` : ""}`,
        subject,
        action: isFutile ? undefined : resize(pool, `Raise to ${max}`, { max }),
      });
    }
    if (advice?.kind === "shrink" && advice.measuredMs >= DAY_MS) {
      findings.push({
        kind: "pool.too-large",
        severity: "advice",
        title: `The pool ${poolTitle(pool)} is larger than it needs to be`,
        evidence: advice.remarks.join(" "),
        subject,
        action: resize(pool, `Lower to ${advice.max}`, { max: advice.max }),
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

export function limitFindings(pools: PoolOnNode[]): Finding[] {
  return excessesOf(pools).map((excess) => ({
    kind: "pool.over-database-limit",
    severity: "warning",
    title: "The pools may open more connections than the database accepts",
    evidence: describeExcess(excess),
    subject: poolLabels({ unit: null, name: excess.pools.map(({ name }) => name).sort()[0] ?? "" }),
  }));
}

function resize({ name, unit, readOnlyBecause }: PoolView, label: string, bounds: Partial<Bounds>): Finding["action"] {
  return readOnlyBecause ? undefined : { label, request: { kind: "pool.resize", pool: name, unit, ...bounds } };
}
