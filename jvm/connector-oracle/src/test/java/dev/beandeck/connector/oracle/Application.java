package dev.beandeck.connector.oracle;

import static org.awaitility.Awaitility.await;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;
import org.eclipse.persistence.sessions.server.ServerSession;

/** A real unit with the listener, seen through its MBeans. */
final class Application implements AutoCloseable {
  private final EntityManagerFactory factory;

  Application(Map<String, ?> properties) {
    factory = Persistence.createEntityManagerFactory("stock", properties);
    factory.createEntityManager().close();
  }

  String nameOf(long id) {
    try (EntityManager manager = factory.createEntityManager()) {
      Part part = manager.find(Part.class, id);
      return part == null ? null : part.name;
    }
  }

  int listed() {
    try (EntityManager manager = factory.createEntityManager()) {
      return manager.createNamedQuery("Part.all").getResultList().size();
    }
  }

  void loadWithoutRowIds() {
    try (EntityManager manager = factory.createEntityManager()) {
      manager
          .createNativeQuery("select id, name from beandeck_test_part", Part.class)
          .getResultList();
    }
  }

  void rename(long id, String name) {
    factory.runInTransaction(manager -> manager.find(Part.class, id).name = name);
  }

  String snapshot() {
    try {
      return (String)
          ManagementFactory.getPlatformMBeanServer()
              .getAttribute(new ObjectName("beandeck:type=Unit,unit=\"stock\""), "Snapshot");
    } catch (JMException failure) {
      throw new AssertionError(failure);
    }
  }

  CompositeData call(String operation) throws JMException {
    return invoke("Notifications", operation, new Object[] {""}, "java.lang.String");
  }

  CompositeData checkCache() throws JMException {
    return invoke("Cache,entity=\"Part\"", "verify", new Object[] {""}, "java.lang.String");
  }

  /** Each as its operation, id and ROWID. */
  List<String> events() throws JMException {
    CompositeData page =
        invoke("Notifications", "eventsAfter", new Object[] {"", 0L}, "java.lang.String", "long");
    return Stream.of((CompositeData[]) page.get("events"))
        .map(event -> event.get("operation") + " " + event.get("id") + " " + event.get("rowId"))
        .toList();
  }

  /** A registration invalidates every cache twice, the second time a little later. */
  void awaitRepeatedInvalidations() {
    var listener =
        (OracleEventListener) factory.unwrap(ServerSession.class).getDatabaseEventListener();
    eventually(() -> !listener.running().hasPendingRepeats());
  }

  static void eventually(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofMinutes(1)).until(condition);
  }

  @Override
  public void close() {
    factory.close();
  }

  private static CompositeData invoke(
      String bean, String operation, Object[] arguments, String... signature) throws JMException {
    var name = new ObjectName("beandeck:unit=\"stock\",type=" + bean);
    return (CompositeData)
        ManagementFactory.getPlatformMBeanServer().invoke(name, operation, arguments, signature);
  }
}
