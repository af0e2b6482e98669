import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import { readCacheManagers } from "@/lib/protocols/connector/cache-managers";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import { readStockUnits } from "@/lib/protocols/eclipselink/units";
import { FoundLibrary, type Inventory, judgeInventory } from "./judge";

const InventoryBean = z.object({ Libraries: z.array(FoundLibrary) });

export const inventoryProbe = occasionalProbe({
  name: "inventory",
  title: "Libraries",
  everyPolls: 6,
  read: readInventory,
});

export function readInventory(jvm: Jvm): Reply<Inventory> {
  const has = (mbean: string): Reply<boolean> =>
    jvm.ask({ type: "search", mbean }, z.array(z.string())).map((names) => names.length > 0);
  return ResultAsync.combine([
    jvm.beans("beandeck:type=Inventory,*", InventoryBean),
    jvm.ask({ type: "read", mbean: "java.lang:type=Runtime", attribute: "SpecVersion" }, z.string()),
    // A unit that cannot be read has its own finding, and must not hide the other libraries.
    readUnitSnapshots(jvm).orElse(() => okAsync([])),
    readStockUnits(jvm).orElse(() => okAsync([])),
    readCacheManagers(jvm).orElse(() => okAsync([])),
    has("javax.cache:type=CacheStatistics,*"),
    has("com.zaxxer.hikari:type=PoolConfig*,*"),
    has("amx:pp=/domain/resources,type=jdbc-connection-pool,*"),
    has("beandeck:type=Tokens,*"),
    has("beandeck:type=ClaimRules,*"),
  ]).map(
    ([
      beans,
      java,
      units,
      stockUnits,
      managers,
      hasJCacheStatistics,
      hasStockHikari,
      hasPayaraPools,
      hasTokens,
      hasTokenFeed,
    ]) =>
      judgeInventory({
        found: beans.length > 0 ? beans.flatMap(({ attributes }) => attributes.Libraries) : undefined,
        java: java.replace(/^1\./, ""),
        units,
        applicationStores: managers.flatMap(({ caches }) => caches.map(({ store }) => store)),
        hasJCacheStatistics,
        hasStockEclipseLink: stockUnits.length > 0,
        hasStockHikari,
        hasPayaraPools,
        hasTokens,
        hasTokenFeed,
      }),
  );
}
