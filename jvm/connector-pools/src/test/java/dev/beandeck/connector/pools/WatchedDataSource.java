package dev.beandeck.connector.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Integration;
import dev.beandeck.connector.discovery.Library;
import example.billing.Invoices;
import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.zip.InflaterInputStream;
import javax.management.JMX;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A data source as the only bean of an application, watched through the MBean server. */
final class WatchedDataSource implements Application {

  private static final JsonMapper JSON = new JsonMapper();

  final DataSource dataSource;
  final Invoices invoices;
  final Integration integration;
  final DataSourceMXBean bean;

  WatchedDataSource(Library library, DataSource dataSource)
      throws ReflectiveOperationException, SQLException {
    this.dataSource = dataSource;
    this.invoices = new Invoices(dataSource);
    dataSource.getConnection().close();
    integration = integrationFor(library, null);
    assertEquals(List.of(), integration.update(this).problems());
    bean =
        JMX.newMXBeanProxy(
            ManagementFactory.getPlatformMBeanServer(),
            BeanName.ofType("DataSource").with("name", "dataSource").toObjectName(),
            DataSourceMXBean.class);
  }

  static JsonNode json(String text) {
    JsonNode node = JSON.readTree(text);
    if (!node.has("deflated")) {
      return node;
    }
    byte[] deflated = Base64.getUrlDecoder().decode(node.get("deflated").asString());
    return JSON.readTree(new InflaterInputStream(new ByteArrayInputStream(deflated)));
  }

  static void await(BooleanSupplier condition) {
    Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(1))
        .until(condition::getAsBoolean);
  }

  static long total(JsonNode histogram) {
    return histogram.valueStream().mapToLong(row -> row.get(1).asLong()).sum();
  }

  JsonNode usage() {
    return json(bean.getSnapshot()).get("usage");
  }

  JsonNode holders() {
    return json(bean.holders()).get("holders");
  }

  JsonNode loops() {
    return json(bean.analysis()).get("loops");
  }

  @Override
  public boolean isAgent() {
    return false;
  }

  @Override
  public boolean isStarting() {
    return false;
  }

  @Override
  public List<Class<?>> markersOf(Library library) {
    return List.of();
  }

  @Override
  public Integration integrationFor(Library library, Class<?> marker)
      throws ReflectiveOperationException {
    return library.newIntegration(getClass().getClassLoader());
  }

  @Override
  public List<Object> springContexts() {
    return List.of();
  }

  @Override
  public <T> List<T> beansOfType(Class<T> type) {
    return List.of(type.cast(dataSource));
  }

  @Override
  public List<Object> scheduledTasks() {
    return List.of();
  }
}
