import type { CacheSettings } from "./settings";

/** What to tell an admin before entries are listed or checked, if that shows in the store's own statistics. */
export function readingWarning(
  { store }: { store?: string | undefined },
  { readsCountAsUse }: Pick<CacheSettings, "readsCountAsUse">,
): string | undefined {
  return readsCountAsUse
    ? `${store} counts each entry that is read here as a hit in its own statistics, and may then keep it longer.`
    : undefined;
}
