package dev.beandeck.connector.hibernate.notifications;

import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.model.EntityRole;
import dev.beandeck.connector.hibernate.model.Role;
import dev.beandeck.connector.notifications.Invalidator;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.notifications.WatchedTable.Link;
import dev.beandeck.connector.notifications.WatchedTables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** The tables of the caches that want change notification, and the way back from row to entry. */
public final class RoleTables implements Invalidator {
  private static final String EXCLUDED = "beandeck.notifications.exclude";

  private final Map<String, RoleCache> byName = new HashMap<>();
  private final WatchedTables tables = new WatchedTables();
  private final boolean tenantSchemas;

  RoleTables(List<RoleCache> caches, boolean tenantSchemas) {
    this.tenantSchemas = tenantSchemas;
    caches.stream().filter(cache -> covers(cache.role())).forEach(this::watch);
  }

  /** A query in place of a table, as under {@code @Subselect}, has no changes to listen for. */
  public static boolean covers(Role role) {
    return role.keys().stream().noneMatch(key -> key.table().startsWith("("))
        && !List.of(property(role.factory(), EXCLUDED).split("\\s*,\\s*")).contains(role.name());
  }

  @Override
  public List<WatchedTable> tables() {
    return tables.all();
  }

  @Override
  public boolean hasTenantSchemas() {
    return tenantSchemas;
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
          key.table().replaceAll("[\"`]", ""),
          key.table(),
          new Link(name, name, columns, cache.role() instanceof EntityRole));
    }
  }

  static String property(SessionFactoryImplementor factory, String name) {
    return String.valueOf(factory.getProperties().getOrDefault(name, "")).strip();
  }
}
