package example.bookshop;

import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import javax.cache.CacheManager;
import javax.sql.DataSource;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** A thousand books, of which Ehcache holds a hundred: for an hour, or for ever if they come from a database outside. */
@Configuration
class Catalogue {

  /** The statements that Hibernate has run, by which a test tells hits from misses. */
  static final LongAdder STATEMENTS = new LongAdder();

  @Bean
  LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource dataSource) {
    if (Pools.OUTSIDE_URL == null) {
      new JdbcTemplate(dataSource)
          .execute(
              "create table if not exists book (id bigint primary key, title varchar, version bigint)"
                  + " as select x, 'Book ' || x, 1 from system_range(1, 1000)");
    }
    return unit("books", dataSource);
  }

  static LocalContainerEntityManagerFactoryBean unit(String name, DataSource dataSource) {
    StatementInspector counter =
        sql -> {
          STATEMENTS.increment();
          return sql;
        };
    Map<String, Object> properties = new HashMap<>();
    properties.put("hibernate.cache.region.factory_class", "jcache");
    properties.put("hibernate.cache.default_cache_concurrency_strategy", "read-write");
    properties.put("hibernate.javax.cache.cache_manager", caches(name));
    properties.put("hibernate.session_factory.statement_inspector", counter);
    if (Boolean.getBoolean("books.tenants")) {
      properties.putAll(Tenants.properties());
    }

    LocalContainerEntityManagerFactoryBean unit = new LocalContainerEntityManagerFactoryBean();
    unit.setPersistenceUnitName(name);
    unit.setDataSource(dataSource);
    unit.setPackagesToScan(Book.class.getPackage().getName());
    unit.setMappingResources("META-INF/books.xml");
    unit.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    unit.setJpaPropertyMap(properties);
    return unit;
  }

  private static CacheManager caches(String unit) {
    CacheManager caches =
        new EhcacheCachingProvider()
            .getCacheManager(
                URI.create(unit),
                ConfigurationBuilder.newConfigurationBuilder()
                    .withClassLoader(Book.class.getClassLoader())
                    .build());
    caches.createCache(
        Book.class.getName(),
        Eh107Configuration.fromEhcacheCacheConfiguration(
            CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Object.class, Object.class, ResourcePoolsBuilder.heap(100))
                .withExpiry(
                    Pools.OUTSIDE_URL == null
                        ? ExpiryPolicyBuilder.timeToLiveExpiration(Duration.ofHours(1))
                        : ExpiryPolicyBuilder.noExpiration())));
    caches.enableStatistics(Book.class.getName(), true);
    return caches;
  }
}
