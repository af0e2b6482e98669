import { useApi } from "@/components/api/queries";
import { type Capability, can, whyNotWithoutConnector } from "@/lib/features/caches/model/capabilities";
import type { CacheSettings } from "@/lib/features/caches/model/settings";
import type { CacheView } from "@/lib/features/caches/view";

/** Each node's settings, for a cache that may have something to explain. Empty for other caches, and until they have loaded. */
export function useNodeSettings(app: string, cache: CacheView | undefined): CacheSettings[] {
  const { entity = "", unit } = cache ?? {};
  const enabled = cache?.connector === true && (!can(cache, "type") || cache.type === "NONE");
  const settings = useApi(
    "GET /apps/{app}/caches/{entity}/settings",
    { app, entity, query: { unit, shared: "true" } },
    { live: false, enabled },
  );
  return (enabled && settings.data?.items) || [];
}

/** Answers why a cache lacks a capability, in its connector's words, or undefined if it has it. */
export function useWhyNot(app: string, cache: CacheView | undefined): (capability: Capability) => string | undefined {
  const settings = useNodeSettings(app, cache);
  return (capability) => {
    const reasons = settings.map(({ unavailable }) => unavailable[capability]);
    if (reasons.length > 0 && reasons.every(Boolean)) return reasons[0];
    if (!cache || cache.capabilities.includes(capability)) return undefined;
    return cache.connector ? "This cache does not offer it." : whyNotWithoutConnector(cache);
  };
}
