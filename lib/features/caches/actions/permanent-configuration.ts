import { listed } from "@/lib/base/values/words";
import { propertyLines } from "@/lib/services/desired-settings/export";
import type { Expiry } from "../model/expiry";
import type { CacheSettings } from "../model/settings";

// The source text that gives a cache its present settings at the next start.

export type Permanent = { entity: string; class: string; type: string; size: number } & Expiry &
  Pick<
    CacheSettings,
    "isolation" | "alwaysRefresh" | "refreshOnlyIfNewer" | "disableHits" | "coordinationType" | "changeNotificationType"
  >;

/** `@Cache(expiry)` is an int. */
const MAX_ANNOTATED_EXPIRY_MS = 2 ** 31 - 1;

/** Only what differs from the annotation's defaults, beyond the type and the size. */
export function cacheAnnotation(cache: Permanent): string {
  const [hour, minute, second] = cache.expiresAt?.split(":").map(Number) ?? [];
  const elements = [
    cache.type !== "CUSTOM" && `type = CacheType.${cache.type}`,
    `size = ${cache.size}`,
    cache.isolation !== "SHARED" && `isolation = CacheIsolationType.${cache.isolation}`,
    cache.expiryMs !== null && `expiry = ${Math.min(cache.expiryMs, MAX_ANNOTATED_EXPIRY_MS)}`,
    cache.expiresAt !== null && `expiryTimeOfDay = @TimeOfDay(hour = ${hour}, minute = ${minute}, second = ${second})`,
    cache.alwaysRefresh && "alwaysRefresh = true",
    cache.refreshOnlyIfNewer && "refreshOnlyIfNewer = true",
    cache.disableHits && "disableHits = true",
    cache.coordinationType !== "SEND_OBJECT_CHANGES" &&
      `coordinationType = CacheCoordinationType.${cache.coordinationType}`,
    cache.changeNotificationType !== "INVALIDATE" &&
      `databaseChangeNotificationType = DatabaseChangeNotificationType.${cache.changeNotificationType}`,
  ];
  return `@Cache(\n    ${elements.filter(Boolean).join(",\n    ")})`;
}

const PROPERTY_TYPES: Partial<Record<string, string>> = {
  FULL: "Full",
  SOFT: "Soft",
  WEAK: "Weak",
  SOFT_WEAK: "SoftWeak",
  HARD_WEAK: "HardWeak",
  NONE: "NONE",
};

export function cacheProperties({ entity, type, size, isolation }: Permanent): string {
  return propertyLines(propertiesOf(entity, { type, size, isolation })).join("\n");
}

/** The properties for those of these settings that have one. */
export function propertiesOf(
  entity: string,
  { type = "", size, isolation }: Partial<Pick<Permanent, "type" | "size" | "isolation">>,
): Record<string, string | number> {
  const values = { type: PROPERTY_TYPES[type], size, shared: isolation === "ISOLATED" ? "false" : undefined };
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[`eclipselink.cache.${name}.${entity}`, value]],
    ),
  );
}

/** What the two texts cannot say. */
export function permanenceCaveats(cache: Permanent): string[] {
  const withoutProperty = [
    !PROPERTY_TYPES[cache.type] && `the type ${cache.type}`,
    cache.isolation === "PROTECTED" && "PROTECTED isolation",
    (cache.expiryMs !== null || cache.expiresAt !== null) && "expiry",
    cache.alwaysRefresh && "alwaysRefresh",
    cache.refreshOnlyIfNewer && "refreshOnlyIfNewer",
    cache.disableHits && "disableHits",
    cache.coordinationType !== "SEND_OBJECT_CHANGES" && "the coordination type",
    cache.changeNotificationType !== "INVALIDATE" && "the change notification type",
  ].filter((setting) => typeof setting === "string");
  return [
    withoutProperty.length > 0 && `Only the annotation can set ${listed(withoutProperty)}.`,
    (cache.expiryMs ?? 0) > MAX_ANNOTATED_EXPIRY_MS &&
      "The annotation holds an expiry of at most 24 days, and is cut to that.",
  ].filter((caveat) => typeof caveat === "string");
}
