package dev.beandeck.lab.se;

import dev.beandeck.lab.Host;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.eclipse.persistence.sessions.server.ConnectionPool;
import org.eclipse.persistence.sessions.server.ServerSession;

/** Resource-local units on EclipseLink's own pools. */
final class JavaSeHost implements Host {
  private static final String USER = "lab";
  private static final String PASSWORD = "lab-s3cret";
  private static final String URL = "jdbc:h2:mem:lab;DB_CLOSE_DELAY=-1;PASSWORD=" + PASSWORD;

  private final Map<String, EntityManagerFactory> units =
      Map.of("lab", create("lab"), "archive", create("archive"));

  @Override
  public EntityManagerFactory unit(String name) {
    return Objects.requireNonNull(units.get(name), "There is no unit " + name);
  }

  @Override
  public void inTransaction(EntityManager manager, Runnable work) {
    manager.getTransaction().begin();
    work.run();
    manager.getTransaction().commit();
  }

  @Override
  public Connection connect() throws SQLException {
    return DriverManager.getConnection(URL, USER, PASSWORD);
  }

  @Override
  public Callable<AutoCloseable> lender(String name) {
    ServerSession session = unit("lab").unwrap(ServerSession.class);
    ConnectionPool pool =
        switch (name) {
          case "read" -> session.getReadConnectionPool();
          case "sequence" -> session.getSequencingControl().getConnectionPool();
          default -> session.getConnectionPool(name);
        };
    Objects.requireNonNull(pool, "There is no pool " + name);
    return () -> {
      var connection = pool.acquireConnection();
      return () -> pool.releaseConnection(connection);
    };
  }

  private static EntityManagerFactory create(String unit) {
    Map<String, String> properties = new HashMap<>();
    properties.put("jakarta.persistence.jdbc.driver", "org.h2.Driver");
    properties.put("jakarta.persistence.jdbc.url", URL);
    properties.put("jakarta.persistence.jdbc.user", USER);
    properties.put("jakarta.persistence.jdbc.password", PASSWORD);
    String services = System.getProperty("lab.services");
    if (services != null) {
      properties.put(
          "eclipselink.target-server",
          services.equals("Glassfish") ? services : ChosenServicesPlatform.class.getName());
    }
    if (Boolean.getBoolean("lab.connector")) {
      properties.put(
          "eclipselink.session-event-listener",
          "dev.beandeck.connector.eclipselink.BeandeckSessionListener");
    }
    return Persistence.createEntityManagerFactory(unit, properties);
  }
}
