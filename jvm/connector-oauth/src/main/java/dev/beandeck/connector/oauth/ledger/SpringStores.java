package dev.beandeck.connector.oauth.ledger;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.util.ReflectionUtils;

/**
 * Reads the private fields of Spring Security's stores, none of which can list its contents. Every
 * result is empty for a custom store.
 */
public final class SpringStores {
  private SpringStores() {}

  /** With several {@code DataSource} beans, only the store itself can tell which it uses. */
  public static Optional<Sql> sqlOf(Object store) {
    // No lambda or method reference, which would load spring-jdbc in an application without it.
    Optional<Object> jdbc = field(store, "jdbcOperations");
    return jdbc.isPresent() ? Optional.of(new Sql(jdbc.get())) : Optional.empty();
  }

  public static <T> Optional<List<T>> inMemory(Object store, String map, Class<T> type) {
    return field(store, map)
        // As an array, since a synchronized map may not be iterated while it changes.
        .map(held -> Stream.of(((Map<?, ?>) held).values().toArray()).map(type::cast).toList());
  }

  /** The same on the nodes that share a JDBC store. */
  public static Optional<String> idOf(Object store) {
    Optional<Sql> sql = sqlOf(store);
    return sql.isPresent() ? Optional.of(sql.get().id()) : Optional.empty();
  }

  public static boolean isInMemory(OAuth2AuthorizationService store) {
    return field(store, "initializedAuthorizations").isPresent();
  }

  private static Optional<Object> field(Object store, String name) {
    Object target = Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(store), store);
    Field field = ReflectionUtils.findField(target.getClass(), name);
    if (field == null
        || !field.getDeclaringClass().getName().startsWith("org.springframework.security.")) {
      return Optional.empty();
    }
    ReflectionUtils.makeAccessible(field);
    return Optional.ofNullable(ReflectionUtils.getField(field, target));
  }
}
