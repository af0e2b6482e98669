import { formatCount, listed } from "@/lib/base/values/words";
import type { CacheSettings } from "./settings";

/** Null where there is none to show. */
export function limitOf({ size }: { size: number }): number | null {
  return size > 0 ? size : null;
}

export function isUnlimited({ type, size }: { type?: string; size: number }): boolean {
  return type === "FULL" && size === 0;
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
