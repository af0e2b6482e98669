package dev.beandeck.bench.fresh;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Waiting;
import dev.beandeck.connector.notifications.NotificationsMXBean;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import javax.management.JMX;

/** A persistence unit with a cache and a listener of its own, as one node of an app has. */
public final class Node implements AutoCloseable {

  private final EntityManagerFactory unit;
  private final NotificationsMXBean notifications;

  public Node(String name) {
    unit =
        Persistence.createEntityManagerFactory(
            "fresh",
            Map.of(
                "jakarta.persistence.jdbc.url",
                Writer.URL,
                "jakarta.persistence.jdbc.user",
                loginPart("user"),
                "jakarta.persistence.jdbc.password",
                loginPart("password"),
                "eclipselink.session-name",
                name,
                "beandeck.unit",
                name));
    unit.createEntityManager().close();
    notifications =
        JMX.newMXBeanProxy(
            ManagementFactory.getPlatformMBeanServer(),
            BeanName.ofType("Notifications").with("unit", name).toObjectName(),
            NotificationsMXBean.class);
  }

  /** Returns once a change has arrived by this method. It uses the row with the id 1. */
  public void use(String method) throws SQLException {
    Outcome outcome = notifications.configure("method=" + method, "");
    if (!outcome.applied() || outcome.reason() != null) {
      throw new IllegalStateException(outcome.reason());
    }
    try (var writer = new Writer()) {
      for (int attempt = 0; !method.equals("off") && !hearsOf(writer); attempt++) {
        if (attempt == 30) {
          throw new IllegalStateException("No change arrives by " + method);
        }
      }
    }
  }

  void loadAll() {
    try (EntityManager manager = unit.createEntityManager()) {
      manager.createQuery("select w from Watched w").getResultList();
    }
  }

  boolean holds(long id) {
    return unit.getCache().contains(Watched.class, id);
  }

  @Override
  public void close() {
    unit.close();
  }

  /**
   * A listener that has just started invalidates everything, which must not pass for this change.
   */
  private boolean hearsOf(Writer writer) throws SQLException {
    notifications.probe("");
    Waiting.pause(Duration.ofMillis(600));
    try (EntityManager manager = unit.createEntityManager()) {
      manager.find(Watched.class, 1L);
    }
    writer.update(1);
    Waiting.until(() -> !holds(1), Duration.ofSeconds(1));
    return !holds(1);
  }

  /** EclipseLink passes an empty user if it has none, which MySQL's driver prefers to the URL's. */
  private static String loginPart(String name) {
    String query = Writer.URL.substring(Writer.URL.indexOf('?') + 1);
    return Options.parse(query, "user", "password").text(name).orElseThrow();
  }
}
