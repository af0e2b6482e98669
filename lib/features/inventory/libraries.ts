/** What the console knows about a library that the agent or the starter can find. */
export interface KnownLibrary {
  name: string;
  kind: "provider" | "pool" | "cache-store" | "application-cache" | "tokens";
  /** The versions that its integration fits, if it has one. */
  supported?: string;
  /** What its caches give as their store, where that is not its name. */
  store?: string;
}

/** By the name that the JVM reports. A newer agent may report others. */
export const LIBRARIES: Partial<Record<string, KnownLibrary>> = {
  ECLIPSELINK: { name: "EclipseLink", kind: "provider", supported: "2.7 to 5" },
  HIBERNATE: { name: "Hibernate", kind: "provider", supported: "6.2 to 6.6 and 7" },
  OPENJPA: { name: "OpenJPA", kind: "provider" },
  HIKARICP: { name: "HikariCP", kind: "pool", supported: "3 to 7" },
  AGROAL: { name: "Agroal", kind: "pool", supported: "2 and 3" },
  C3P0: { name: "c3p0", kind: "pool" },
  DBCP: { name: "Commons DBCP", kind: "pool", supported: "2" },
  DRUID: { name: "Druid", kind: "pool" },
  ORACLE_UCP: { name: "Oracle UCP", kind: "pool", supported: "19 to 29" },
  PAYARA_POOL: { name: "GlassFish or Payara connection pools", kind: "pool", supported: "5 to 8" },
  TOMCAT_DBCP: { name: "Tomcat DBCP", kind: "pool" },
  TOMCAT_JDBC: { name: "Tomcat JDBC", kind: "pool", supported: "9 to 11" },
  WILDFLY_POOL: { name: "WildFly connection pools", kind: "pool" },
  CAFFEINE: { name: "Caffeine", kind: "cache-store" },
  EHCACHE: { name: "Ehcache", kind: "cache-store" },
  EHCACHE_2: { name: "Ehcache 2", kind: "cache-store" },
  HAZELCAST: { name: "Hazelcast", kind: "cache-store" },
  INFINISPAN: { name: "Infinispan", kind: "cache-store" },
  REDISSON: { name: "Redisson", kind: "cache-store" },
  SPRING_CACHE: { name: "Spring Cache", kind: "application-cache", supported: "5.3 to 7" },
  JCACHE: { name: "JCache", kind: "application-cache", supported: "1" },
  SPRING_DATA_REDIS: { name: "Spring Data Redis", kind: "cache-store", store: "Redis" },
  SPRING_AUTHORIZATION_SERVER: { name: "Spring Authorization Server", kind: "tokens", supported: "1.1 to 1.5 and 7" },
};
