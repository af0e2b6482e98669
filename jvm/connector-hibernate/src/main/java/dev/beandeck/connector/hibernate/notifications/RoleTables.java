package dev.beandeck.connector.hibernate.notifications;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.WatchedTable.Link;
import dev.beandeck.connector.notifications.WatchedTables;
import dev.beandeck.connector.postgres.Connections;
import dev.beandeck.connector.postgres.PostgresChangeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** The tables of the caches that want change notification, and the way back from row to entry. */
public final class RoleTables implements Invalidator {
  private static final String SWITCH = "beandeck.notifications";
  private static final String EXCLUDED = "beandeck.notifications.exclude";

  private final Map<String, RoleCache> byName = new HashMap<>();
  private final WatchedTables tables = new WatchedTables();

  private RoleTables(List<RoleCache> caches) {
    caches.stream().filter(cache -> covers(cache.role())).forEach(this::watch);
  }

  /** Empty unless the unit asks for it. A listener that cannot start reports why. */
  public static Optional<PostgresChangeSource> listen(
      SessionFactoryImplementor factory,
      List<RoleCache> caches,
      Supplier<Optional<DataSource>> pool) {
    if (!isWanted(factory)) {
      return Optional.empty();
    }
    var source = new PostgresChangeSource();
    // The interceptors reject a row that was read too early, so there is no work to wait for.
    source.start(() -> new RoleTables(caches), () -> connectionsOf(factory, pool.get()), List.of());
    return Optional.of(source);
  }

  public static boolean isWanted(SessionFactoryImplementor factory) {
    return !property(factory, SWITCH).isEmpty();
  }

  /** A query in place of a table, as under {@code @Subselect}, can have no trigger. */
  public static boolean covers(Role role) {
    return role.keys().stream().noneMatch(key -> key.table().startsWith("("))
        && !List.of(property(role.factory(), EXCLUDED).split("\\s*,\\s*")).contains(role.name());
  }

  @Override
  public List<WatchedTable> tables() {
    return tables.all();
  }

  @Override
  public Optional<String> idOf(Link link, List<String> values) {
    return byName.get(link.entity()).ids().fromColumnTexts(values);
  }

  @Override
  public void invalidate(String name, String id) {
    RoleCache cache = byName.get(name);
    if (id == null) {
      cache.invalidateAll();
    } else {
      cache.invalidate(cache.keyOf(id));
    }
  }

  private void watch(RoleCache cache) {
    String name = cache.role().name();
    byName.put(name, cache);
    for (Role.Key key : cache.role().keys()) {
      List<String> columns = cache.isKeyedById() ? key.columns() : List.of();
      tables.add(
          key.table().replace("\"", ""),
          key.table(),
          new Link(name, name, columns, cache.role() instanceof EntityRole));
    }
  }

  private static Connections connectionsOf(
      SessionFactoryImplementor factory, Optional<DataSource> dataSource) {
    String source = property(factory, SWITCH);
    if (!source.equals("postgresql")) {
      throw new Refusal("%s must be postgresql, not \"%s\".".formatted(SWITCH, source));
    }
    if (!(factory.getJdbcServices().getDialect() instanceof PostgreSQLDialect)) {
      throw new Refusal("The unit's database is not PostgreSQL.");
    }
    DataSource pool =
        dataSource.orElseThrow(
            () -> new Refusal("The unit's connections come from no DataSource."));
    return Connections.pooled(pool::getConnection, pool);
  }

  private static String property(SessionFactoryImplementor factory, String name) {
    return String.valueOf(factory.getProperties().getOrDefault(name, "")).strip();
  }
}
