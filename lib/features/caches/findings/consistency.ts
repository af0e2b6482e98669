import { formatCount, listed } from "@/lib/base/values/words";
import type { Values } from "@/lib/engine/contracts/action";
import { knows } from "@/lib/protocols/connector/unknown-fields";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { can, isApplicationCache } from "../model/capabilities";
import { describeExpiry, formatExpiry } from "../model/expiry";
import { isUnlimited } from "../model/limit";
import type { CacheView } from "../view";

defineFindingKinds("cache", ["stale", "nodes-disagree"]);

const CAPABILITY_FOR = { type: "type", size: "resize", expiryMs: "expiry", expiresAt: "type" } as const;

export function cacheFindings(caches: CacheView[]): Finding[] {
  return caches
    .filter(({ reading }) => reading === "fresh")
    .flatMap((cache) => [...holdsStale(cache), ...nodesDisagree(cache)]);
}

function holdsStale({ entity, unit, stale, nodes }: CacheView): Finding[] {
  if (!stale) return [];
  const found = nodes.flatMap((node) =>
    node.reading === "fresh" && node.stale ? [`${formatCount(node.stale)} on ${node.node}`] : [],
  );
  return [
    {
      kind: "cache.stale",
      severity: "warning",
      title: `The ${entity} cache has stale entries`,
      evidence: `A check found objects that differ from the database: ${listed(found)}.`,
      subject: { unit, entity },
      weight: stale,
      action: { label: "Repair", request: { kind: "cache.verify", unit, entity, repair: true } },
    },
  ];
}

function nodesDisagree(cache: CacheView): Finding[] {
  const { entity, unit, differs, nodes } = cache;
  if (differs.length === 0) return [];
  const isFixed = differs.some((setting) => !can(cache, CAPABILITY_FOR[setting]));
  const settings = nodes
    .filter(({ reading }) => reading === "fresh")
    .map((figures) => {
      const expiry = describeExpiry(figures);
      return `${figures.node} has ${describeSize(cache, figures)}${expiry === null ? "" : ` with expiry ${expiry}`}${figures.onTrial ? " (on trial)" : ""}`;
    });
  return [
    {
      kind: "cache.nodes-disagree",
      severity: "warning",
      title: `Nodes disagree on the ${entity} cache`,
      evidence: `${settings.join("; ")}.`,
      subject: { unit, entity },
      action: isFixed
        ? undefined
        : { label: "Bring in line", request: { kind: "cache.configure", unit, entity, ...mostCommonSettings(cache) } },
    },
  ];
}

function describeSize(cache: CacheView, figures: CacheView["nodes"][number]): string {
  if (!knows(figures, "size")) return "an unknown size";
  if (!isApplicationCache(cache)) return `${figures.type} of ${formatCount(figures.size)}`;
  return isUnlimited(figures) ? "no limit" : `a size of ${formatCount(figures.size)}`;
}

/** What the app has, of the settings that differ. */
function mostCommonSettings({ differs, type, size, ...expiry }: CacheView): Values {
  return {
    ...(differs.includes("type") ? { type } : {}),
    ...(differs.includes("size") ? { size } : {}),
    ...(differs.includes("expiryMs") || differs.includes("expiresAt") ? { expiry: formatExpiry(expiry) } : {}),
  };
}
