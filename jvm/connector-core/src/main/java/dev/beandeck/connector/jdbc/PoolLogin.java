package dev.beandeck.connector.jdbc;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import javax.sql.DataSource;

/** Reads a data source's login through the getters that most pools and drivers have in common. */
public final class PoolLogin {
  private static final int MAX_WRAPPERS = 5;

  private PoolLogin() {}

  /** What the pool does not tell is left out. The pool may be null, or its configuration. */
  public static Login of(Object pool) {
    Object source = innermost(pool);
    Map<String, String> properties = new HashMap<>();
    if (read(source, "getDataSourceProperties").orElse(null) instanceof Properties given) {
      given.forEach((name, value) -> properties.put(String.valueOf(name), String.valueOf(value)));
    }
    text(source, "getUsername", "getUser").ifPresent(user -> properties.put("user", user));
    text(source, "getPassword").ifPresent(password -> properties.put("password", password));
    return new Login(text(source, "getJdbcUrl", "getUrl", "getURL").orElse(null), properties);
  }

  private static Object innermost(Object pool) {
    Object source =
        pool instanceof DataSource wrapper
            ? DedicatedConnections.hikariIn(wrapper).orElse(wrapper)
            : pool;
    for (int depth = 0; depth < MAX_WRAPPERS; depth++) {
      Optional<Object> inner = read(source, "getTargetDataSource");
      source = inner.isPresent() ? inner.get() : read(source, "getDataSource").orElse(source);
    }
    return source;
  }

  private static Optional<String> text(Object source, String... getters) {
    return Stream.of(getters)
        .flatMap(getter -> read(source, getter).stream())
        .map(String::valueOf)
        .findFirst();
  }

  private static Optional<Object> read(Object source, String getter) {
    try {
      return source == null
          ? Optional.empty()
          : Optional.ofNullable(source.getClass().getMethod(getter).invoke(source));
    } catch (ReflectiveOperationException notOffered) {
      return Optional.empty();
    }
  }
}
