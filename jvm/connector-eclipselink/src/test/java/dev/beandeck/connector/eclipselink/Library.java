package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.PoolMXBean;
import dev.beandeck.connector.unit.UnitMXBean;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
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
import java.util.function.Consumer;
import java.util.function.Function;
import javax.management.JMX;
import org.awaitility.Awaitility;
import org.eclipse.persistence.config.PersistenceUnitProperties;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A real unit on a database of its own. Its beans are reached through the MBean server. */
final class Library implements AfterEachCallback {

  private static final JsonMapper JSON = new JsonMapper();

  private final String unit;
  private final String url = "jdbc:h2:mem:" + UUID.randomUUID();
  private EntityManagerFactory factory;

  /** Keeps the in-memory database alive, and writes behind EclipseLink's back. */
  private Connection outside;

  Library() {
    this("library");
  }

  /** Another unit of persistence.xml. */
  Library(String unit) {
    this.unit = unit;
  }

  /** Logs in, on empty tables. */
  void logIn(Map<String, ?> extraProperties) throws SQLException {
    outside = DriverManager.getConnection(url);
    Map<String, Object> properties = new HashMap<>(extraProperties);
    properties.put(PersistenceUnitProperties.JDBC_DRIVER, "org.h2.Driver");
    properties.put(PersistenceUnitProperties.JDBC_URL, url);
    factory = Persistence.createEntityManagerFactory(unit, properties);
    factory.createEntityManager().close();
  }

  /** Logs in, with twenty authors who have written one book each. */
  void open(Map<String, ?> extraProperties) throws SQLException {
    logIn(extraProperties);
    sql("insert into author (id, name, version) select x, 'Anonymous', 1 from system_range(1, 20)");
    sql(
        "insert into book (id, title, author_id, price, due, published, cover, version) select x,"
            + " 'Untitled', x, 9.5, 'MONDAY', date '2020-02-29', x'0102', 1 from system_range(1, 20)");
    sql("insert into blurb (id, blurb) select x, 'Gripping' from system_range(1, 20)");
  }

  void close() {
    if (factory != null && factory.isOpen()) {
      factory.close();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws SQLException {
    close();
    if (outside != null) {
      outside.close();
    }
  }

  void sql(String sql) throws SQLException {
    try (Statement statement = outside.createStatement()) {
      statement.execute(sql);
    }
  }

  <T> T with(Function<EntityManager, T> work) {
    EntityManager entities = factory.createEntityManager();
    try {
      return work.apply(entities);
    } finally {
      entities.close();
    }
  }

  void commit(Consumer<EntityManager> work) {
    with(
        entities -> {
          entities.getTransaction().begin();
          work.accept(entities);
          entities.getTransaction().commit();
          return null;
        });
  }

  String url() {
    return url;
  }

  JsonNode snapshot() {
    return json(unit().getSnapshot());
  }

  /** The row of one of the snapshot's tables that starts with this text, as an object. */
  JsonNode row(String table, String first) {
    JsonNode found = snapshot().get(table);
    var row = JSON.createObjectNode();
    for (JsonNode cells : found.get("rows")) {
      for (int i = 0; cells.get(0).asString().equals(first) && i < cells.size(); i++) {
        row.set(found.get("columns").get(i).asString(), cells.get(i));
      }
    }
    return row;
  }

  /** Runs a background check to its end. */
  JsonNode check(String entity, String options) {
    String operationId = UUID.randomUUID().toString();
    assertEquals(Outcome.applied(0), cache(entity).startCheck(options, operationId));
    return resultOf(operationId);
  }

  JsonNode resultOf(String operationId) {
    await(() -> !json(unit().checkResult(operationId)).get("state").asString().equals("running"));
    return json(unit().checkResult(operationId));
  }

  List<String> ids(String entity, String options) {
    return json(cache(entity).entries(options)).get("entries").findValuesAsString("id");
  }

  static JsonNode json(String text) {
    return JSON.readTree(text);
  }

  /** Compares with JSON that is written with single quotes. */
  static void assertJson(String expected, JsonNode actual) {
    assertEquals(json(expected.replace('\'', '"')), actual);
  }

  static void await(BooleanSupplier condition) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofMinutes(1))
        .until(condition::getAsBoolean);
  }

  <T> T find(Class<T> type, Object id) {
    return with(entities -> entities.find(type, id));
  }

  void loadAll(String entity) {
    with(entities -> entities.createQuery("select e from " + entity + " e").getResultList());
  }

  ServerSession session() {
    return factory.unwrap(ServerSession.class);
  }

  UnitMXBean unit() {
    return proxy(name("Unit"), UnitMXBean.class);
  }

  CacheMXBean cache(String entity) {
    return proxy(name("Cache").with("entity", entity), CacheMXBean.class);
  }

  PoolMXBean pool(String pool) {
    return proxy(name("Pool").with("name", pool), PoolMXBean.class);
  }

  static void assertRefused(String expectedInReason, Outcome outcome) {
    assertFalse(outcome.applied());
    assertTrue(outcome.reason().contains(expectedInReason), outcome.reason());
  }

  private BeanName name(String type) {
    return BeanName.ofType(type).with("unit", unit);
  }

  private static <T> T proxy(BeanName name, Class<T> type) {
    return JMX.newMXBeanProxy(
        ManagementFactory.getPlatformMBeanServer(), name.toObjectName(), type);
  }
}
