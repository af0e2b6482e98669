package dev.beandeck.connector.hibernate.notifications;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.jdbc.Connections;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.setup.NotifiedUnit;
import dev.beandeck.connector.notifications.setup.UnitNotifications;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * Change notification for one session factory. It has no work to wait for, because the interceptors
 * reject a row that was read too early.
 */
public record FactoryNotifications(
    SessionFactoryImplementor factory, List<RoleCache> caches, Supplier<Optional<DataSource>> pool)
    implements NotifiedUnit {

  private static final String SCHEMA_MAPPER = "hibernate.multi_tenant.schema_mapper";

  public String configuredMethod() {
    String named = RoleTables.property(factory, UnitNotifications.PROPERTY);
    return named.isEmpty() ? UnitNotifications.OFF : named;
  }

  @Override
  public String database() {
    Dialect dialect = factory.getJdbcServices().getDialect();
    return dialect instanceof PostgreSQLDialect
        ? "postgresql"
        : dialect instanceof MySQLDialect ? "mysql" : null;
  }

  @Override
  public Invalidator cache() {
    return new RoleTables(caches, factory.getProperties().get(SCHEMA_MAPPER) != null);
  }

  @Override
  public Connections connections() {
    DataSource source =
        pool.get()
            .orElseThrow(() -> new Refusal("The unit's connections come from no DataSource."));
    return Connections.pooled(source::getConnection, source);
  }
}
