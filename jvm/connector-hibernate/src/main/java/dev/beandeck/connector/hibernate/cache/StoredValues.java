package dev.beandeck.connector.hibernate.cache;

import dev.beandeck.connector.hibernate.model.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the cache would hold for some keys if they were read now. Hibernate reads them as it always
 * does, and the interceptors divert what it then puts, so every mapping is covered and no cache
 * changes.
 */
final class StoredValues {
  /** Holds only the JDK's classes, and only during a read. Keys are by role. */
  private static final ThreadLocal<Map<List<Object>, Object>> TAKEN = new ThreadLocal<>();

  private StoredValues() {}

  /** Returns whether this thread is reading for a comparison, and has taken the value. */
  static boolean takes(Role role, Object key, Object value) {
    Map<List<Object>, Object> taken = TAKEN.get();
    if (taken != null) {
      taken.put(List.of(role.fullName(), key), value);
    }
    return taken != null;
  }

  /** By key, and empty where the row is gone. A key that Hibernate would not cache is left out. */
  static Map<Object, Optional<Object>> of(
      RoleCache cache, List<Object> keys, Optional<String> tenant) {
    Map<List<Object>, Object> taken = new HashMap<>();
    Map<Object, Optional<Object>> values = new HashMap<>();
    TAKEN.set(taken);
    try {
      List<?> owners = cache.read(keys.stream().map(cache.ids()::valuesOf).toList(), tenant);
      for (int i = 0; i < keys.size(); i++) {
        Object value = taken.get(List.of(cache.role().fullName(), keys.get(i)));
        if (value != null || owners.get(i) == null) {
          values.put(keys.get(i), Optional.ofNullable(value));
        }
      }
      return values;
    } finally {
      TAKEN.remove();
    }
  }
}
