package dev.beandeck.connector.discovery;

import java.util.regex.Pattern;

/**
 * The libraries that the inventory looks for. Those without an integration are here so that the
 * console can say that it does not manage them.
 */
public enum Library {
  ECLIPSELINK(
      "org.eclipse.persistence.internal.jpa.EntityManagerSetupImpl",
      "eclipselink|org.eclipse.persistence",
      "dev.beandeck.connector.eclipselink.EclipseLinkIntegration",
      "2\\.7|[345]"),
  HIBERNATE(
      "org.hibernate.internal.SessionFactoryImpl",
      "hibernate-core",
      "dev.beandeck.connector.hibernate.HibernateIntegration",
      "6\\.[2-6]|7"),
  OPENJPA("org.apache.openjpa.kernel.AbstractBrokerFactory", "openjpa"),

  HIKARICP(
      "com.zaxxer.hikari.HikariConfig",
      "HikariCP",
      "dev.beandeck.connector.pools.libraries.HikariIntegration",
      "[3-7]"),
  AGROAL(
      "io.agroal.pool.ConnectionPool",
      "agroal-pool",
      "dev.beandeck.connector.pools.libraries.AgroalIntegration",
      "[23]"),
  C3P0("com.mchange.v2.c3p0.impl.C3P0PooledConnectionPool", "c3p0"),
  DBCP(
      "org.apache.commons.dbcp2.BasicDataSource",
      "commons-dbcp2",
      "dev.beandeck.connector.pools.libraries.DbcpIntegration",
      "2"),
  DRUID("com.alibaba.druid.pool.DruidDataSource", "druid"),
  ORACLE_UCP(
      "oracle.ucp.jdbc.PoolDataSourceImpl",
      "ucp",
      "dev.beandeck.connector.pools.libraries.UcpIntegration",
      "19|2[0-9]"),
  PAYARA_POOL(
      "com.sun.enterprise.resource.pool.ConnectionPool",
      "connectors-runtime",
      "dev.beandeck.connector.pools.libraries.PayaraIntegration",
      "[5-8]"),
  TOMCAT_DBCP("org.apache.tomcat.dbcp.dbcp2.BasicDataSource", "tomcat-dbcp"),
  TOMCAT_JDBC(
      "org.apache.tomcat.jdbc.pool.ConnectionPool",
      "tomcat-jdbc",
      "dev.beandeck.connector.pools.libraries.TomcatIntegration",
      "9|1[01]"),
  WILDFLY_POOL("org.jboss.jca.core.connectionmanager.pool.AbstractPool", "ironjacamar"),

  CAFFEINE("com.github.benmanes.caffeine.cache.Caffeine", "caffeine"),
  EHCACHE("org.ehcache.core.EhcacheManager", "ehcache"),
  EHCACHE_2("net.sf.ehcache.CacheManager", "ehcache"),
  HAZELCAST("com.hazelcast.instance.impl.HazelcastInstanceImpl", "hazelcast"),
  INFINISPAN("org.infinispan.manager.DefaultCacheManager", "infinispan-core"),
  REDISSON("org.redisson.Redisson", "redisson"),
  // A cache may be Hibernate's, Spring's and JCache's at once. The first of them lists it.
  SPRING_CACHE(
      "org.springframework.cache.interceptor.CacheInterceptor",
      "spring-context",
      "dev.beandeck.connector.caches.spring.SpringCacheIntegration",
      "5\\.3|[67]"),
  JCACHE(
      "javax.cache.Caching",
      "cache-api",
      "dev.beandeck.connector.caches.jcache.JCacheIntegration",
      "1"),
  SPRING_DATA_REDIS("org.springframework.data.redis.cache.RedisCacheManager", "spring-data-redis"),

  SPRING_AUTHORIZATION_SERVER(
      "org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings",
      "spring-security-oauth2-authorization-server",
      "dev.beandeck.connector.oauth.AuthorizationServerIntegration",
      "1\\.[1-9]|7");

  private final String marker;
  private final Pattern jarName;
  private final String integration;
  private final String versions;

  Library(String marker, String jarName) {
    this(marker, jarName, null, null);
  }

  Library(String marker, String jarName, String integration, String versions) {
    this.marker = marker;
    this.jarName = Pattern.compile(jarName);
    this.integration = integration;
    this.versions = versions;
  }

  /** The name of a class that every application that uses the library initializes. */
  public String marker() {
    return marker;
  }

  public Integration newIntegration(ClassLoader loader) throws ReflectiveOperationException {
    return loader
        .loadClass(integration)
        .asSubclass(Integration.class)
        .getConstructor()
        .newInstance();
  }

  boolean hasIntegration() {
    return integration != null;
  }

  /** An unknown version is tried, as an integration reports what it cannot attach to. */
  boolean fits(String version) {
    return version == null || version.matches("(" + versions + ")\\..*");
  }

  boolean isOwnJar(String fileName) {
    return jarName.matcher(fileName).lookingAt();
  }
}
