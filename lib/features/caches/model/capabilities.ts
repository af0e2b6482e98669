/** What a cache may be able to do. Screens and actions ask for one of these, and never for a provider. */
export const CAPABILITIES = [
  "counts",
  "sizing",
  "resize",
  "expiry",
  "type",
  "list",
  "values",
  "evict",
  "clear",
  "refresh",
  "verify",
] as const;
export type Capability = (typeof CAPABILITIES)[number];

export const CACHE_KINDS = ["entity", "collection", "application"] as const;
export type CacheKind = (typeof CACHE_KINDS)[number];

interface Described {
  connector: boolean;
  store?: string | undefined;
  capabilities?: readonly string[] | undefined;
}

/** What EclipseLink's own MBeans allow. */
const WITHOUT_CONNECTOR: Capability[] = ["resize", "clear"];

/** A connector lists nothing for a cache that can do everything. Its first release lists nothing at all. */
export function can({ connector, store, capabilities }: Described, capability: Capability): boolean {
  // The types, like the refresh settings, are those of EclipseLink's own cache.
  if (capability === "type") return connector && store === undefined;
  return (capabilities ?? (connector ? CAPABILITIES : WITHOUT_CONNECTOR)).includes(capability);
}

export function capabilitiesOf(nodes: readonly Described[]): Capability[] {
  return CAPABILITIES.filter((capability) => nodes.some((node) => can(node, capability)));
}

export function isApplicationCache({ kind }: { kind?: CacheKind | undefined }): boolean {
  return kind === "application";
}

/** Why a cache that no connector reports lacks a capability. */
export function whyNotWithoutConnector(cache: { kind?: CacheKind | undefined }): string {
  return isApplicationCache(cache)
    ? "JCache's own MBeans only count hits and misses. Attach the Beandeck agent for the rest."
    : "This needs the Beandeck connector.";
}
