import { groupBy } from "@/lib/base/values/collections";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { coverageOf, isCached } from "./judge";
import type { Evidence } from "./read";

defineFindingKinds("cache", ["never-refreshed", "no-version"]);

const SUGGESTED_EXPIRY = "10m";

export function coverageFindings(evidence: Evidence[], nodeCount: number): Finding[] {
  const entities = groupBy(evidence, ({ unit, entity }) => JSON.stringify([unit, entity]));
  return [...entities.flatMap((nodes) => nothingKeepsFresh(nodes, nodeCount)), ...unversioned(evidence)];
}

function nothingKeepsFresh(nodes: Evidence[], nodeCount: number): Finding[] {
  // The first gap of an entity that nothing keeps fresh names no node.
  const unnamed = nodes.map((each) => ({ node: "", ...each }));
  return coverageOf(unnamed, nodeCount).flatMap(({ unit, entity, keptFreshBy, expiryUnknown, holes: [hole] }) =>
    keptFreshBy.length === 0 && !expiryUnknown && hole
      ? {
          kind: "cache.never-refreshed",
          severity: hole.severity,
          title: `Nothing keeps the ${entity} cache fresh`,
          evidence: hole.text,
          subject: { unit, entity },
          action: fixFor(nodes, { unit, entity }),
        }
      : [],
  );
}

function fixFor(nodes: Evidence[], { unit, entity }: Pick<Evidence, "unit" | "entity">): Finding["action"] {
  const method = nodes.find(({ offeredMethod }) => offeredMethod)?.offeredMethod;
  if (method) return { label: "Turn on notification", request: { kind: "notification.configure", unit, method } };
  if (nodes.some(({ live }) => live?.includes("expiryMs") === false)) return undefined;
  return {
    label: `Expire after ${SUGGESTED_EXPIRY}`,
    request: { kind: "cache.configure", unit, entity, expiry: SUGGESTED_EXPIRY },
  };
}

function unversioned(evidence: Evidence[]): Finding[] {
  // A subclass has its root's version, and a collection its owner's.
  const roots = evidence.filter(
    (each) => isCached(each) && !each.versioned && each.root === each.entity && each.kind !== "collection",
  );
  return groupBy(roots, ({ unit, entity }) => JSON.stringify([unit, entity])).map(([{ unit, entity }]) => ({
    kind: "cache.no-version",
    severity: "advice",
    title: `${entity} has no @Version`,
    evidence:
      "It is cached without optimistic locking, so a write that starts from a stale copy overwrites the newer row unnoticed.",
    subject: { unit, entity },
    snippet: { label: `In ${entity}, with a column for it`, text: "@Version\nprivate long version;" },
  }));
}
