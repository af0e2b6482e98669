import { err, ok, type Result, ResultAsync } from "neverthrow";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import { readUnitSnapshots } from "@/lib/protocols/connector/unit-snapshot";
import { NO_UNIT, needsConnector } from "@/lib/protocols/eclipselink/units";
import type { Cache } from "./model/cache";
import { isApplicationCache, whyNotWithoutConnector } from "./model/capabilities";
import { type CacheTable, cachesIn, joinTables, tableOf } from "./model/table";
import { readApplicationCaches, readJCacheStatistics } from "./providers/application-caches";
import { tableOfUnit } from "./providers/connector-units";
import { readStockCaches } from "./providers/eclipselink-mbeans";

export function readCaches(jvm: Jvm): Reply<Cache[]> {
  return readCacheTable(jvm).map((table) => cachesIn(table));
}

export function readCacheTable(jvm: Jvm): Reply<CacheTable> {
  return jvm.once(readCacheTable, () => readAllKinds(jvm));
}

function readAllKinds(jvm: Jvm): Reply<CacheTable> {
  return ResultAsync.combine([
    readUnitSnapshots(jvm),
    readStockCaches(jvm),
    readApplicationCaches(jvm),
    readJCacheStatistics(jvm),
  ]).andThen(([units, stock, application, jcache]) => {
    const connected = [...units.map(tableOfUnit), tableOf(application)];
    // JCache's MBeans would list a second time what a connector has found in a cache library.
    const isCovered = connected.some(({ constant }) =>
      constant.some(({ store, type }) => store !== undefined && type !== "NONE"),
    );
    const table = joinTables([...connected, tableOf([...stock, ...(isCovered ? [] : jcache)])]);
    return units.length + table.constant.length > 0 ? ok(table) : err(NO_CACHE);
  });
}

const NO_CACHE: Failure = failure(
  "unsupported",
  `${NO_UNIT.reason} The same goes for the caches of Spring and JCache.`,
);

export interface CacheName {
  entity: string;
  unit?: string | undefined;
}

/** Finds a cache by its name, or by an entity's class. */
export function findCache(caches: Cache[], { entity, unit }: CacheName): Result<Cache, Failure> {
  const inUnit = caches.filter((cache) => unit === undefined || cache.unit === unit);
  if (caches.length === 0) return err(NO_CACHE);
  if (inUnit.length === 0) {
    const units = listed(distinct(caches.map((cache) => cache.unit)));
    return err(failure("missing", `There is no persistence unit "${unit}". The node has ${units}.`));
  }
  const matches = inUnit.filter((cache) => cache.entity === entity || cache.class === entity);
  const [match] = matches;
  if (!match) {
    const entities = listed(inUnit.map((cache) => cache.entity).sort());
    return err(
      failure(
        "missing",
        `There is no ${inUnit.every(isApplicationCache) ? "cache" : "entity"} "${entity}". The node has ${entities}.`,
      ),
    );
  }
  return matches.length === 1
    ? ok(match)
    : err(
        failure(
          "invalid",
          `${entity} is in the units ${listed(matches.map((cache) => cache.unit))}. Name one with "unit".`,
        ),
      );
}

export function readCache(jvm: Jvm, name: CacheName): Reply<Cache> {
  return readCaches(jvm).andThen((caches) => findCache(caches, name));
}

/** A cache for a purpose that a library's own MBeans cannot serve. */
export function readConnectedCache(jvm: Jvm, name: CacheName, purpose: string): Reply<Cache> {
  return readCache(jvm, name).andThen((cache) => {
    if (cache.connector) return ok(cache);
    return err(
      isApplicationCache(cache) ? failure("unsupported", whyNotWithoutConnector(cache)) : needsConnector(purpose),
    );
  });
}
