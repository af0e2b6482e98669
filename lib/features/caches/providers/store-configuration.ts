import { formatCount } from "@/lib/base/values/words";
// The configuration that gives a cache in a cache library its settings at the next start.

export interface Step {
  text: string;
  code?: { label: string; text: string };
}

export interface StoredCache {
  store: string;
  /** The cache's name in the library. */
  region: string;
  /** "Spring" where Spring's own support for the library configures it, and not JCache. */
  api?: string | undefined;
  /** 0 for no limit, and null where the limit is no number of entries. */
  size: number | null;
  /** Undefined where it is not known. */
  expiryMs: number | null | undefined;
}

const SUGGESTED_SIZE = 10_000;

/** Caffeine cannot be given an expiry while it runs, so a century stands for none. */
const CENTURY = "36500d";

const BY_STORE: Partial<Record<string, (cache: StoredCache) => Step[] | undefined>> = {
  Caffeine: (cache) => {
    if (cache.size === null || cache.expiryMs === undefined) return undefined;
    return cache.api === "Spring" ? caffeineInSpring(cache) : caffeineInJCache(cache);
  },
  Ehcache: (cache) => (cache.size === null ? undefined : ehcache(cache)),
  ConcurrentMap: (cache) => [
    {
      text: "A plain map has no limit and no expiry. To give it both, add the dependencies caffeine and spring-boot-starter-cache, and set this property:",
      code: caffeineSpec({ ...cache, expiryMs: 3_600_000 }),
    },
  ],
  Redis: ({ expiryMs }) => [
    {
      text: `${expiryMs ? "Its expiry is set" : "To give it an expiry, set one"} with entryTtl in its RedisCacheConfiguration, or for all caches with this property:`,
      code: { label: "the property", text: `spring.cache.redis.time-to-live=${shortDuration(expiryMs ?? 3_600_000)}` },
    },
  ],
};

export function configurationSteps(cache: StoredCache): Step[] {
  return (
    BY_STORE[cache.store]?.(cache) ?? [
      { text: `The settings are those of the cache "${cache.region}" in the configuration of ${cache.store}.` },
    ]
  );
}

/** What puts an entity in the cache. Hibernate's size is set in its store. */
export function cachingAnnotation({ store }: { store?: string | undefined }, size: number): string {
  if (store === undefined)
    return `// From jakarta.persistence and org.eclipse.persistence.annotations\n@Cacheable\n@Cache(type = CacheType.HARD_WEAK, size = ${size})`;
  return [
    ...(store === "none" ? ["// Hibernate also needs a cache provider, such as hibernate-jcache with Caffeine."] : []),
    "// From jakarta.persistence and org.hibernate.annotations",
    "@Cacheable",
    "@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)",
  ].join("\n");
}

function caffeineInSpring(cache: StoredCache): Step[] {
  const expiry = cache.expiryMs ? `Duration.ofMillis(${cache.expiryMs}L)` : "Duration.ofDays(36500)";
  const builder = `\n  Caffeine.newBuilder()\n    .maximumSize(${sizeOf(cache)})\n    .expireAfterWrite(${expiry})`;
  return [
    {
      text: `${caffeinePurpose(cache)}, set this property. It applies to all caches of the manager that Spring Boot makes:`,
      code: caffeineSpec(cache),
    },
    {
      text: "Or give only this cache these settings, in a CacheManagerCustomizer<CaffeineCacheManager> bean or where the application makes the manager. In asynchronous mode, end with buildAsync():",
      code: {
        label: "the Java",
        text: `cacheManager.registerCustomCache(${JSON.stringify(cache.region)},${builder}\n    .build());`,
      },
    },
  ];
}

/** Caffeine can change only the settings that a cache started with, so the configuration always has both. */
function caffeinePurpose({ size, expiryMs }: StoredCache): string {
  const added = [
    !size && `a limit, here of ${formatCount(SUGGESTED_SIZE)} entries,`,
    !expiryMs && "an expiry, here of a century,",
  ].filter(Boolean);
  return added.length === 0
    ? "To have these settings without the console"
    : `To start it with ${added.join(" and ")} so that both size and expiry can be changed live`;
}

function caffeineSpec(cache: StoredCache): NonNullable<Step["code"]> {
  // The property has no unit below a second.
  const expiry = cache.expiryMs ? shortDuration(Math.ceil(cache.expiryMs / 1000) * 1000) : CENTURY;
  const text = `spring.cache.caffeine.spec=maximumSize=${sizeOf(cache)},expireAfterWrite=${expiry}`;
  return { label: "the property", text };
}

function caffeineInJCache(cache: StoredCache): Step[] {
  const text = `caffeine.jcache.${JSON.stringify(cache.region)}.policy {
  maximum.size = ${sizeOf(cache)}
  eager-expiration.after-write = ${cache.expiryMs ? `${cache.expiryMs}ms` : CENTURY}
}`;
  return [
    {
      text: `${caffeinePurpose(cache)}, put this in application.conf:`,
      code: { label: "the region", text },
    },
  ];
}

function ehcache(cache: StoredCache): Step[] {
  const { region, expiryMs } = cache;
  const purpose = cache.size
    ? "To have these settings without the console"
    : "To give it a limit that can be changed live";
  const xml = [
    expiryMs && `<expiry><ttl unit="millis">${expiryMs}</ttl></expiry>`,
    `<heap unit="entries">${sizeOf(cache)}</heap>`,
  ];
  const java = [
    `CacheConfigurationBuilder.newCacheConfigurationBuilder(\n    keyType, valueType, ResourcePoolsBuilder.heap(${sizeOf(cache)}))`,
    expiryMs && `  .withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofMillis(${expiryMs}L)))`,
  ];
  return [
    {
      text: `${purpose}, put this in the cache "${region}" of ehcache.xml:`,
      code: { label: "the XML", text: xml.filter(Boolean).join("\n") },
    },
    {
      text: "Or, if the application creates the cache in code:",
      code: { label: "the Java", text: java.filter(Boolean).join("\n") },
    },
  ];
}

function sizeOf({ size }: StoredCache): number {
  return size || SUGGESTED_SIZE;
}

/** One number and one unit, which is all that Caffeine and Spring Boot read. */
function shortDuration(ms: number): string {
  const units = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1_000 };
  const [unit, length] = Object.entries(units).find(([, each]) => ms % each === 0) ?? ["ms", 1];
  return `${ms / length}${unit}`;
}
