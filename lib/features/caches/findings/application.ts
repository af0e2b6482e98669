import { groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { counted, formatCount, listed } from "@/lib/base/values/words";
import { knows } from "@/lib/protocols/connector/unknown-fields";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { isApplicationCache } from "../model/capabilities";
import type { CacheView } from "../view";

defineFindingKinds("cache", ["never-hits", "no-expiry"]);

/** A cache that has just been emptied misses many times before a key comes back. */
const MISSES_TO_JUDGE = 500;

/** Few are needed where the cause is in plain sight. */
const MISSES_TO_JUDGE_WITH_CAUSE = 20;

export function applicationCacheFindings(caches: CacheView[]): Finding[] {
  const own = caches.filter((cache) => isApplicationCache(cache) && cache.reading === "fresh");
  return [...own.flatMap(neverHits), ...groupBy(own.filter(canDiverge), ({ unit }) => unit).map(noExpiry)];
}

function neverHits({ unit, entity, hits, misses, keyWithoutEquals }: CacheView): Finding[] {
  if (hits !== 0 || misses === null) return [];
  if (misses < (keyWithoutEquals ? MISSES_TO_JUDGE_WITH_CAUSE : MISSES_TO_JUDGE)) return [];
  const cause = keyWithoutEquals
    ? `The likely cause is that its keys hold a ${keyWithoutEquals}, which lacks equals or hashCode, so no two keys are ever equal.`
    : "Its keys may hold something that changes with each call, such as a time, or its results may never be stored.";
  return [
    {
      kind: "cache.never-hits",
      severity: "warning",
      title: `The ${entity} cache never hits`,
      evidence: `All of its ${formatCount(misses)} lookups have missed. ${cause}`,
      subject: { unit, entity },
    },
  ];
}

function canDiverge({ shared, nodes }: CacheView): boolean {
  const forever = nodes.filter(
    (node) => node.reading === "fresh" && knows(node, "expiry") && node.expiryMs === null && node.idleMs === null,
  );
  return !shared && forever.length > 1 && forever.some(({ entries }) => entries > 0);
}

/** One for each cache manager, since its caches usually have one configuration. */
function noExpiry([first, ...others]: NonEmpty<CacheView>): Finding {
  const names = [first, ...others].map(({ entity }) => entity);
  const isOne = others.length === 0;
  return {
    kind: "cache.no-expiry",
    severity: "advice",
    title: isOne
      ? `The ${first.entity} cache never expires, and each node has its own`
      : `${counted(names.length, "cache")} never expire, and each node has its own`,
    evidence: `When the application evicts or updates an entry of ${listed(names, 5)}, it does so on one node only. The other nodes keep the old value until they restart. Give ${isOne ? "it" : "them"} an expiry, or use a shared cache.`,
    subject: { unit: first.unit, ...(isOne ? { entity: first.entity } : {}) },
  };
}
