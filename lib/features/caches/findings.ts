import type { Values } from "@/lib/core/actions/definition";
import type { Finding } from "@/lib/core/findings/finding";
import { formatCount, formatPercent, listed } from "@/lib/core/values/words";
import { isSized } from "./cache-type";
import { formatExpiry } from "./expiry";
import type { CacheView } from "./view";

const POOR_HIT_RATE = 0.7;
/** Below this a cache costs the database too little to be worth a finding. */
const BUSY_MISSES_PER_SECOND = 1;

export function cacheFindings(caches: CacheView[]): Finding[] {
  return caches
    .filter(({ reading }) => reading === "fresh")
    .flatMap((cache) => [...holdsStale(cache), ...tooSmall(cache), ...nodesDisagree(cache)]);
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
      evidence: `The latest check found objects that differ from the database: ${listed(found)}.`,
      subject: { unit, entity },
      weight: stale,
      action: { label: "Repair", request: { kind: "cache.verify", unit, entity, repair: true } },
    },
  ];
}

function tooSmall({ entity, unit, type, size, hitRate, lookupsPerSecond, nodes }: CacheView): Finding[] {
  if (hitRate === null || lookupsPerSecond === null || hitRate >= POOR_HIT_RATE) return [];
  const missesPerSecond = lookupsPerSecond * (1 - hitRate);
  const full = nodes.some((node) => node.reading === "fresh" && node.entries >= node.size);
  if (!isSized(type) || !full || missesPerSecond < BUSY_MISSES_PER_SECOND) return [];
  return [
    {
      kind: "cache.too-small",
      severity: "warning",
      title: `The ${entity} cache looks too small`,
      evidence: `It is full at ${formatCount(size)} entries and answers ${formatPercent(hitRate)} of look-ups. ${formatCount(missesPerSecond)} a second go to the database.`,
      subject: { unit, entity },
    },
  ];
}

function nodesDisagree(cache: CacheView): Finding[] {
  const { entity, unit, differs, nodes } = cache;
  if (differs.length === 0) return [];
  const settings = nodes
    .filter(({ reading }) => reading === "fresh")
    .map(({ node, type, size, ...settings }) => {
      const expiry = formatExpiry(settings);
      return `${node} has ${type} of ${formatCount(size)}${expiry === null ? "" : ` with expiry ${expiry}`}`;
    });
  return [
    {
      kind: "cache.nodes-disagree",
      severity: "warning",
      title: `Nodes disagree on the ${entity} cache`,
      evidence: `${settings.join("; ")}.`,
      subject: { unit, entity },
      action: { label: "Bring in line", request: { kind: "cache.configure", unit, entity, ...commonest(cache) } },
    },
  ];
}

/** What most nodes have, of the settings that differ. */
function commonest({ differs, type, size, ...expiry }: CacheView): Values {
  return {
    ...(differs.includes("type") ? { type } : {}),
    ...(differs.includes("size") ? { size } : {}),
    ...(differs.includes("expiryMs") || differs.includes("expiresAt") ? { expiry: formatExpiry(expiry) } : {}),
  };
}
