import { formatCount, listed } from "@/lib/base/values/words";
import type { CacheSettings } from "../model/settings";

// For caches whose entries are in a library beside the provider, as Hibernate's are. That store has the settings.

export const STORE_TYPE_MEANINGS: Partial<Record<string, string>> = {
  FULL: "Its region has no limit.",
  CUSTOM: "It is not known how many entries its region can hold.",
};

/** Null where there is none to show. */
export function limitOf({ size }: { size: number }): number | null {
  return size > 0 ? size : null;
}

const NAMES: Partial<Record<string, string>> = { size: "a size", expiryMs: "an expiry" };

/** Why a store cannot change an option of `configure` while it runs. */
export function whyFixed(
  { entity, store, type, tiers }: { entity: string; store: string; type: string } & Pick<CacheSettings, "tiers">,
  option: string,
): string {
  if (type === "NONE") return `${entity} is not in the second-level cache.`;
  const name = NAMES[option];
  if (!name)
    return `A cache in ${store} has no ${option === "expiresAt" ? "expiry by the time of day" : option} to change.`;
  if (store === "Caffeine") return `Caffeine can change ${name} only where the region started with one.`;
  if (store !== "Ehcache") return `The console cannot change ${name} in ${store}. Set it in ${store}'s configuration.`;
  return option === "size"
    ? whyEhcacheSizeIsFixed(type, tiers)
    : "Ehcache fixes a region's expiry when it creates the region. Change it in the configuration and restart.";
}

function whyEhcacheSizeIsFixed(type: string, tiers: CacheSettings["tiers"]): string {
  if (!tiers) return "This node's connector is too old to read or change a size in Ehcache. Upgrade the connector.";
  if (type === "FULL") return "An Ehcache region can be resized only if it started with a limit.";
  return type === "CUSTOM" && tiers.length > 0
    ? "An Ehcache region can be resized only if it is kept on the heap alone and limited by a number of entries."
    : "The connector cannot resize this region: it has a loader, or this version of Ehcache is not supported.";
}

const TIER_PLACES: Partial<Record<string, string>> = { heap: "on the heap", offheap: "off the heap", disk: "on disk" };

/** Such as "100 entries on the heap and 10 MB off the heap". */
export function describeTiers(tiers: NonNullable<CacheSettings["tiers"]>): string {
  return listed(
    tiers.map(({ name, size, unit }) =>
      size === null ? `a ${name} tier` : `${formatCount(size)} ${unit} ${TIER_PLACES[name] ?? `in a ${name} tier`}`,
    ),
  );
}

/** What to tell an admin before entries are listed or checked, if that shows in the store's own statistics. */
export function readingWarning(
  { store }: { store?: string | undefined },
  { readsCountAsUse }: Pick<CacheSettings, "readsCountAsUse">,
): string | undefined {
  // The connector's first release does not say, and only its reads of Caffeine leave the statistics unchanged.
  return store && (readsCountAsUse ?? store !== "Caffeine")
    ? `${store} counts each entry that is read here as a hit in its own statistics, and may then keep it longer.`
    : undefined;
}

const SUGGESTED_SIZE = 10_000;

/** The limit of a region, in `ehcache.xml` and in Java. The rest of its configuration stays as it is. */
export function ehcacheHeap(settings: { size: number }): { xml: string; java: string } {
  const size = limitOf(settings) ?? SUGGESTED_SIZE;
  return { xml: `<heap unit="entries">${size}</heap>`, java: `ResourcePoolsBuilder.heap(${size})` };
}

/** A century stands for no expiry, since one that is left out cannot be set later. */
export function caffeineRegion(region: string, settings: { size: number; expiryMs: number | null }): string {
  return `caffeine.jcache.${JSON.stringify(region)}.policy {
  maximum.size = ${limitOf(settings) ?? SUGGESTED_SIZE}
  eager-expiration.after-write = ${settings.expiryMs === null ? "36500d" : `${settings.expiryMs}ms`}
}`;
}

/** EclipseLink can start caching an entity while it runs. A store cannot. */
export function whyNotCached({
  entity,
  store,
  type,
}: {
  entity: string;
  store?: string | undefined;
  type: string;
}): string | undefined {
  return store !== undefined && type === "NONE" ? whyFixed({ entity, store, type }, "size") : undefined;
}
