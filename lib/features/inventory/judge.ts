import { z } from "zod";
import { distinct, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { type KnownLibrary, LIBRARIES } from "./libraries";

/** One library in one class loader, as the agent or the starter reports it. */
export const FoundLibrary = z.object({
  library: z.string(),
  version: z.string().nullable(),
  state: z.string(),
  watched: z.number(),
  waiting: z.array(z.string()),
  problems: z.array(z.string()),
});
export type FoundLibrary = z.infer<typeof FoundLibrary>;

const STATUSES = ["managed", "read-only", "unsupported"] as const;

export const LibraryStatus = z.object({
  library: z.string(),
  version: z.string().nullable().describe("Null where the JVM does not report it"),
  status: z.enum(STATUSES),
  reason: z.string().optional().describe("What is not managed, and the next step"),
});
export type LibraryStatus = z.infer<typeof LibraryStatus>;
type Verdict = Pick<LibraryStatus, "status" | "reason">;

export interface Inventory {
  /** False without the agent and the starter, when only libraries that have MBeans can be seen. */
  complete: boolean;
  libraries: LibraryStatus[];
}

export interface Evidence {
  /** Undefined if nothing in the JVM looks for libraries. */
  found: FoundLibrary[] | undefined;
  java: string;
  units: { provider: string; cacheStore?: string | null | undefined }[];
  /** The library behind each of the application's own caches. */
  applicationStores: string[];
  hasJCacheStatistics: boolean;
  hasStockEclipseLink: boolean;
  hasStockHikari: boolean;
  hasPayaraPools: boolean;
  hasTokens: boolean;
  /** The agent alone lists and revokes tokens, but has neither the feed nor claim rules. */
  hasTokenFeed: boolean;
}

export const ATTACH_THE_AGENT = "Run `beandeck attach` with the JVM's process id, which needs no restart.";

const OLDEST_JAVA = 17;
const TUNABLE_STORES = ["Caffeine", "Ehcache"];
const SEE_MBEANS = "If it registers MBeans, the MBeans page can show and chart them.";

const PAYARA_POOLS: Verdict = {
  status: "read-only",
  reason: "They are part of the server's configuration. Resize them with asadmin.",
};

const NOTHING_YET: Partial<Record<KnownLibrary["kind"], string>> = {
  pool: "No pool is running. A pool appears when it opens its first connection.",
  provider: "No persistence unit is open. A unit appears when the application first uses it.",
  "application-cache": "No cache manager was found. Its caches appear when the application first uses them.",
};

export function judgeInventory(evidence: Evidence): Inventory {
  const { found, java } = evidence;
  // The agent and the starter both report a library, and so does each WAR that has its own copy.
  const libraries = groupBy(found ?? inferredFromMBeans(evidence), ({ library, version }) => `${library} ${version}`)
    .map((copies) => statusOf(merged(copies), evidence))
    .sort((one, other) => STATUSES.indexOf(one.status) - STATUSES.indexOf(other.status));
  if (Number(java) < OLDEST_JAVA) {
    const reason = `Only this JVM's stock MBeans are shown, because the code that watches caches and pools needs Java ${OLDEST_JAVA} or later. Run the application on a newer Java.`;
    libraries.unshift({ library: "Java", version: java, status: "read-only", reason });
  }
  return { complete: found !== undefined, libraries };
}

function inferredFromMBeans(evidence: Evidence): FoundLibrary[] {
  const idOf = (name: string): string => Object.keys(LIBRARIES).find((id) => LIBRARIES[id]?.name === name) ?? name;
  const library = (id: string, state: string, version: string | null = null): FoundLibrary => ({
    ...{ library: id, version, state },
    ...{ watched: 1, waiting: [], problems: [] },
  });
  return [
    ...evidence.units.flatMap(({ provider, cacheStore }) => {
      const [name = provider, version] = provider.split(" ");
      const store = cacheStore && cacheStore !== "none" ? [library(idOf(cacheStore), "NO_INTEGRATION")] : [];
      return [library(idOf(name), "ATTACHED", version), ...store];
    }),
    ...(evidence.hasStockEclipseLink ? [library("ECLIPSELINK", "STOCK")] : []),
    ...(evidence.hasJCacheStatistics ? [library("JCACHE", "STOCK")] : []),
    ...(evidence.hasStockHikari ? [library("HIKARICP", "STOCK")] : []),
    ...(evidence.hasPayaraPools ? [library("PAYARA_POOL", "NO_INTEGRATION")] : []),
    ...(evidence.hasTokens ? [library("SPRING_AUTHORIZATION_SERVER", "NO_INTEGRATION")] : []),
  ];
}

function merged(copies: NonEmpty<FoundLibrary>): FoundLibrary {
  return {
    ...(copies.find(({ state }) => state === "ATTACHED") ?? copies[0]),
    watched: Math.max(...copies.map(({ watched }) => watched)),
    waiting: distinct(copies.flatMap(({ waiting }) => waiting)),
    problems: distinct(copies.flatMap(({ problems }) => problems)),
  };
}

function statusOf(found: FoundLibrary, evidence: Evidence): LibraryStatus {
  const known = LIBRARIES[found.library] ?? { name: found.library, kind: "cache-store" };
  const fromUnit = evidence.units.find(({ provider }) => provider.startsWith(`${known.name} `))?.provider;
  const version = found.version ?? (found.state === "ATTACHED" ? fromUnit?.match(/ (\d\S*)/)?.[1] : null) ?? null;
  return { library: known.name, version, ...verdictOn(found, known, evidence) };
}

function verdictOn(found: FoundLibrary, known: KnownLibrary, evidence: Evidence): Verdict {
  switch (found.state) {
    case "ATTACHED":
      return attached(found, known, evidence);
    case "STARTING":
      return { status: "managed", reason: "The application is still starting. It is watched once it has started." };
    case "UNSUPPORTED_VERSION":
      return unsupported(`Beandeck supports ${known.name} ${known.supported}. Upgrade to one of those versions.`);
    case "UNSUPPORTED_JAVA":
      return stockOnly(found.library, evidence, `Run the application on Java ${OLDEST_JAVA} or later.`);
    case "STOCK":
      return stockOnly(found.library, evidence, ATTACH_THE_AGENT);
    default:
      return withoutIntegration(found.library, known, evidence);
  }
}

function attached(
  { library, watched, waiting, problems }: FoundLibrary,
  { name, kind }: KnownLibrary,
  { units, hasTokens, hasTokenFeed }: Evidence,
): Verdict {
  if (kind === "provider" && watched > 0 && !units.some(({ provider }) => provider.startsWith(name))) {
    return unsupported(
      "A connector in the application has claimed its units but reports none. The application's log may have the cause. Upgrade or remove that connector.",
    );
  }
  const remarks = [...problems, ...waiting].join(" ");
  if (remarks) return { status: watched === 0 && problems.length > 0 ? "unsupported" : "managed", reason: remarks };
  if (library === "PAYARA_POOL") return PAYARA_POOLS;
  const own = units.filter(({ provider }) => provider.startsWith(name));
  if (own.length > 0 && own.every(({ cacheStore }) => cacheStore === "none")) {
    const reason =
      "No entity is in the second-level cache, so there is nothing to tune. To cache one, mark it with @Cache and give Hibernate a cache provider.";
    return { status: "managed", reason };
  }
  if (kind === "tokens" && !hasTokens)
    return unsupported("Its tokens are not recorded. The application's log has the cause.");
  if (kind === "tokens" && !hasTokenFeed) {
    const reason =
      "Tokens can be listed and revoked. Claim rules, and the revocation feed by which resource servers refuse a revoked JWT, need the Beandeck starter.";
    return { status: "managed", reason };
  }
  if (watched > 0) return { status: "managed" };
  return { status: "managed", reason: NOTHING_YET[kind] };
}

function stockOnly(library: string, evidence: Evidence, nextStep: string): Verdict {
  if (library === "HIKARICP" && evidence.hasStockHikari) {
    return { status: "managed", reason: `Only pools with registerMbeans=true are shown. ${nextStep}` };
  }
  if (library === "JCACHE" && evidence.hasJCacheStatistics) {
    return { status: "read-only", reason: `Its own MBeans have only hits and misses. ${nextStep}` };
  }
  if (library === "ECLIPSELINK" && evidence.hasStockEclipseLink) {
    const reason = `Its own MBeans have no hits, misses or staleness checks, and allow few changes. ${nextStep}`;
    return { status: "read-only", reason };
  }
  return unsupported(`It has no MBeans here that Beandeck can read. ${nextStep}`);
}

function withoutIntegration(
  library: string,
  { name, kind, store, supported }: KnownLibrary,
  evidence: Evidence,
): Verdict {
  if (library === "PAYARA_POOL") {
    return evidence.hasPayaraPools
      ? PAYARA_POOLS
      : unsupported("They are shown only while AMX is on. The Pools page has the commands that turn it on.");
  }
  switch (kind) {
    case "provider":
      return unsupported(`Beandeck manages the units of EclipseLink and Hibernate only. ${SEE_MBEANS}`);
    case "pool":
      return unsupported(
        supported
          ? "This agent or starter is too old to show its pools. Upgrade it."
          : `Beandeck does not manage this kind of pool. ${SEE_MBEANS}`,
      );
    case "application-cache":
      return unsupported("This agent or starter is too old to show its caches. Upgrade it.");
    case "tokens":
      return evidence.hasTokens
        ? { status: "managed" }
        : unsupported("This agent or starter does not list its tokens. Upgrade it.");
    case "cache-store":
      return cacheStore(store ?? name, evidence);
  }
}

function cacheStore(name: string, { found = [], units, applicationStores }: Evidence): Verdict {
  const stores = [...units.map(({ cacheStore }) => cacheStore), ...applicationStores];
  if (!stores.some((store) => store?.startsWith(name))) {
    const isSpringWatched = found.some(({ library, state }) => library === "SPRING_CACHE" && state === "ATTACHED");
    if (isSpringWatched && TUNABLE_STORES.includes(name)) {
      const reason =
        "It holds no cache of Spring's yet. One appears when the application first uses it. A cache that the application builds and uses directly is not shown.";
      return { status: "managed", reason };
    }
    return unsupported(
      `Its caches are shown where Hibernate, Spring or JCache uses them, and none of those has one here yet. ${SEE_MBEANS}`,
    );
  }
  return TUNABLE_STORES.includes(name)
    ? { status: "managed" }
    : {
        status: "read-only",
        reason: "Its caches are counted and can be invalidated. Set their size and expiry in the configuration.",
      };
}

function unsupported(reason: string): Verdict {
  return { status: "unsupported", reason };
}
