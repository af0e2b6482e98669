package dev.beandeck.connector.hikari;

import com.zaxxer.hikari.HikariDataSource;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/**
 * Follows fields from some beans to the HikariCP data sources that they hold, such as the targets
 * of a routing data source. Asking a bean to unwrap itself would give only one of them.
 */
final class DataSourceSearch {

  private static final int MAX_DEPTH = 5;
  private static final int MAX_OBJECTS = 50_000;
  private static final int MAX_COLLECTION_SIZE = 2_000;

  /** Others, and wrappers around others, may load their elements from a database. */
  private static final Pattern PLAIN_COLLECTION =
      Pattern.compile(
          "java\\.util\\.(concurrent\\.)?(\\w*Hash(Map|Set)|TreeMap|EnumMap|\\w*ArrayList|LinkedList"
              + "|ImmutableCollections\\$\\w+|Arrays\\$ArrayList)");

  private DataSourceSearch() {}

  /** The nearest come first, so that pools with one name are numbered in the order of the beans. */
  static List<HikariDataSource> from(List<?> beans) {
    List<HikariDataSource> found = new ArrayList<>();
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<?> level = beans;
    for (int depth = 0; depth <= MAX_DEPTH; depth++) {
      List<Object> next = new ArrayList<>();
      for (Object object : level) {
        if (object instanceof HikariDataSource pool) {
          found.add(pool);
        }
        if (object != null && depth < MAX_DEPTH && seen.size() < MAX_OBJECTS && seen.add(object)) {
          next.addAll(object instanceof HikariDataSource ? List.of() : heldBy(object));
        }
      }
      level = next;
    }
    return found;
  }

  private static Collection<?> heldBy(Object object) {
    if (Proxy.isProxyClass(object.getClass())) {
      return List.of(Proxy.getInvocationHandler(object));
    }
    if (object instanceof AtomicReference<?> reference) {
      return Collections.singletonList(reference.get());
    }
    if (PLAIN_COLLECTION.matcher(object.getClass().getName()).matches()) {
      return elementsOf(object instanceof Map<?, ?> map ? map.values() : (Collection<?>) object);
    }
    String name = object.getClass().getName();
    // A bean factory leads to every bean, and to far more that is no pool.
    return name.startsWith("java.") || name.startsWith("org.springframework.beans.")
        ? List.of()
        : Fields.valuesIn(object);
  }

  private static List<?> elementsOf(Collection<?> collection) {
    try {
      return collection.size() > MAX_COLLECTION_SIZE ? List.of() : new ArrayList<>(collection);
    } catch (ConcurrentModificationException | IndexOutOfBoundsException changedMeanwhile) {
      return List.of();
    }
  }
}
