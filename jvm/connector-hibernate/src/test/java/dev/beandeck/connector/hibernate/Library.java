package dev.beandeck.connector.hibernate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.UnitMXBean;
import dev.beandeck.connector.unit.Verification;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.management.JMX;
import org.awaitility.Awaitility;
import org.hibernate.SessionFactory;
import org.hibernate.cache.jcache.internal.JCacheAccessImpl;
import org.hibernate.cache.spi.support.DomainDataRegionTemplate;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.jpa.HibernatePersistenceProvider;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real unit on a database of its own. Its beans are reached through the MBean server. */
final class Library implements AfterEachCallback {
  static final Map<String, String> CAFFEINE =
      Map.of(
          "hibernate.cache.region.factory_class", "jcache",
          "hibernate.javax.cache.provider",
              "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider");
  static final Map<String, String> EHCACHE =
      Map.of(
          "hibernate.cache.region.factory_class", "jcache",
          "hibernate.javax.cache.provider", "org.ehcache.jsr107.EhcacheCachingProvider");

  private static final JsonMapper JSON = new JsonMapper();

  private final String url = "jdbc:h2:mem:" + UUID.randomUUID();
  private SessionFactory factory;

  /** Keeps the in-memory database alive, and writes behind Hibernate's back. */
  private Connection outside;

  /** Opens a unit that names the connector's observer. */
  void open(Map<String, ?> provider, Class<?>... further) throws SQLException {
    Map<String, Object> settings = new HashMap<>(provider);
    settings.put("hibernate.session_factory_observer", BeandeckObserver.class.getName());
    openUnwatched(settings, further);
  }

  /** With twenty authors who have written one book each, and a row of every other entity. */
  void openUnwatched(Map<String, ?> provider, Class<?>... further) throws SQLException {
    outside = DriverManager.getConnection(url);
    Map<String, Object> settings = new HashMap<>();
    settings.put("jakarta.persistence.jdbc.url", url);
    settings.put("hibernate.hbm2ddl.auto", "create");
    settings.put("hibernate.cache.use_query_cache", "true");
    settings.put("hibernate.javax.cache.missing_cache_strategy", "create");
    settings.putAll(provider);
    List<Class<?>> entities = Stream.concat(Model.ENTITIES.stream(), Stream.of(further)).toList();
    factory =
        new HibernatePersistenceProvider()
            .createContainerEntityManagerFactory(UnitInfo.of("library", entities), settings)
            .unwrap(SessionFactory.class);
    sql("insert into author (id, name, version) select x, 'Anonymous', 1 from system_range(1, 20)");
    sql(
        "insert into book (id, title, author_id, price, printed, cover, height, width) select x,"
            + " 'Untitled', x, 9.5, now(), x'0102', 20, 13 from system_range(1, 20)");
    sql(
        "insert into author_prizes (author_id, place, prizes) values (1, 0, 'Gold'), (1, 1, 'Silver')");
    sql("insert into seat (hall, number, holder) values ('A&B', 12, 'Nobody')");
    sql("insert into parcel (carrier, number, destination) values ('DHL', 4, 'Turin')");
    sql(
        "insert into vehicle (id, plate) values (5, 'AB'); insert into truck (id, axles) values (5, 2)");
  }

  SessionFactory factory() {
    return factory;
  }

  @Override
  public void afterEach(ExtensionContext context) throws SQLException {
    factory.close();
    outside.close();
  }

  void sql(String sql) throws SQLException {
    try (Statement statement = outside.createStatement()) {
      statement.execute(sql);
    }
  }

  <T> T find(Class<T> type, Object id) {
    return factory.fromSession(session -> session.find(type, id));
  }

  void loadAll(String entity) {
    factory.inSession(
        session -> session.createQuery("from " + entity, Object.class).getResultList());
  }

  CacheMXBean cache(String entity) {
    return bean(
        BeanName.ofType("Cache").with("unit", "library").with("entity", entity), CacheMXBean.class);
  }

  UnitMXBean unit() {
    return bean(BeanName.ofType("Unit").with("unit", "library"), UnitMXBean.class);
  }

  JsonNode snapshot() {
    return json(unit().getSnapshot());
  }

  /** Each stale entry as its id and its columns. */
  List<String> stale(String entity) {
    Verification found = cache(entity).verify("");
    assertEquals(null, found.refusal());
    return found.stale().stream()
        .map(
            entry ->
                entry.id()
                    + " "
                    + (entry.deleted() ? "deleted" : String.join(",", entry.columns())))
        .toList();
  }

  static void await(BooleanSupplier condition) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofMinutes(1))
        .until(condition::getAsBoolean);
  }

  /** The JCache cache in which Hibernate keeps an entity. */
  Cache<Object, Object> regionOf(Class<?> entity) {
    var model = factory.unwrap(SessionFactoryImplementor.class).getMappingMetamodel();
    var region =
        (DomainDataRegionTemplate)
            model.getEntityDescriptor(entity).getCacheAccessStrategy().getRegion();
    return ((JCacheAccessImpl) region.getCacheStorageAccess()).getUnderlyingCache();
  }

  static JsonNode json(String text) {
    return JSON.readTree(text);
  }

  /** Compares with JSON that is written with single quotes. */
  static void assertJson(String expected, JsonNode actual) {
    assertEquals(json(expected.replace('\'', '"')), actual);
  }

  private static <T> T bean(BeanName name, Class<T> type) {
    return JMX.newMXBeanProxy(
        ManagementFactory.getPlatformMBeanServer(), name.toObjectName(), type);
  }
}
