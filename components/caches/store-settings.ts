import { useApi } from "@/components/api/queries";
import type { CacheSettings } from "@/lib/features/caches/model/settings";
import type { CacheView } from "@/lib/features/caches/view";

/** Each node's settings for a cache that is kept in a store. Empty for other caches, and until they have loaded. */
export function useStoreSettings(app: string, cache: CacheView | undefined): CacheSettings[] {
  const { entity = "", unit, store } = cache ?? {};
  const settings = useApi(
    "GET /apps/{app}/caches/{entity}/settings",
    { app, entity, query: { unit, shared: "true" } },
    { live: false, enabled: store !== undefined },
  );
  return (store && settings.data?.items) || [];
}
