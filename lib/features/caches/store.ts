// For caches whose entries are in a library beside the provider, as Hibernate's are. That store has the settings.

export const STORE_TYPE_MEANINGS: Partial<Record<string, string>> = {
  FULL: "Its region has no limit.",
  CUSTOM: "The store does not tell how many entries it keeps.",
};

/** Null where there is none to show. */
export function limitOf({ size }: { size: number }): number | null {
  return size > 0 ? size : null;
}

const NAMES: Partial<Record<string, string>> = { size: "a size", expiryMs: "an expiry" };

/** Why a store cannot change an option of `configure` while it runs. */
export function whyFixed(
  { entity, store, type }: { entity: string; store: string; type: string },
  option: string,
): string {
  if (type === "NONE") return `${entity} is not in the second-level cache.`;
  const name = NAMES[option];
  if (!name)
    return `A cache in ${store} has no ${option === "expiresAt" ? "expiry by the time of day" : option} to change.`;
  return store === "Caffeine"
    ? `Caffeine can change ${name} only where the region started with one.`
    : `${store} cannot change ${name} while it runs.`;
}

const SUGGESTED_SIZE = 10_000;

/** A century stands for no expiry, since one that is left out cannot be set later. */
export function caffeineRegion(region: string, settings: { size: number; expiryMs: number | null }): string {
  return `caffeine.jcache.${JSON.stringify(region)}.policy {
  maximum.size = ${limitOf(settings) ?? SUGGESTED_SIZE}
  eager-expiration.after-write = ${settings.expiryMs === null ? "36500d" : `${settings.expiryMs}ms`}
}`;
}
