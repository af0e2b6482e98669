import { groupBy } from "@/lib/base/values/collections";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { coverageOf, isCached, type OnNode } from "./judge";

defineFindingKinds("cache", ["never-refreshed", "no-version"]);

const SUGGESTED_EXPIRY = "10m";

export function coverageFindings(evidence: OnNode[], nodeCount: number): Finding[] {
  return [...nothingKeepsFresh(evidence, nodeCount), ...unversioned(evidence)];
}

function nothingKeepsFresh(evidence: OnNode[], nodeCount: number): Finding[] {
  return coverageOf(evidence, nodeCount).flatMap(({ unit, entity, keptFreshBy, expiryUnknown, holes: [hole] }) =>
    keptFreshBy.length === 0 && !expiryUnknown && hole
      ? {
          kind: "cache.never-refreshed",
          severity: hole.severity,
          title: `Nothing keeps the ${entity} cache fresh`,
          evidence: hole.text,
          subject: { unit, entity },
          action: fixFor(
            evidence.filter((each) => each.unit === unit && each.entity === entity),
            { unit, entity },
          ),
        }
      : [],
  );
}

function fixFor(nodes: OnNode[], { unit, entity }: Pick<OnNode, "unit" | "entity">): Finding["action"] {
  const method = nodes.find(({ offeredMethod }) => offeredMethod)?.offeredMethod;
  if (method) return { label: "Turn on notification", request: { kind: "notification.configure", unit, method } };
  if (nodes.some(({ live }) => live?.includes("expiryMs") === false)) return undefined;
  return {
    label: `Expire after ${SUGGESTED_EXPIRY}`,
    request: { kind: "cache.configure", unit, entity, expiry: SUGGESTED_EXPIRY },
  };
}

function unversioned(evidence: OnNode[]): Finding[] {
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
