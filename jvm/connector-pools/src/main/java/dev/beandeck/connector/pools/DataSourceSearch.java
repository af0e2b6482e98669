package dev.beandeck.connector.pools;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.SpringBeans;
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
import java.util.function.Predicate;
import java.util.regex.Pattern;
import javax.sql.DataSource;

/**
 * Follows fields from Spring beans to the data sources of one type that they hold, such as the
 * targets of a routing data source. Asking a bean to unwrap itself would give only one of them.
 * Reading fields runs none of the application's code.
 */
public final class DataSourceSearch<T> {

  /** A data source, and the name of the nearest bean that leads to it. */
  public record Found<T>(T dataSource, String beanName) {}

  private static final int MAX_DEPTH = 5;
  private static final int MAX_OBJECTS = 50_000;
  private static final int MAX_COLLECTION_SIZE = 2_000;

  /** Others, and wrappers around others, may load their elements from a database. */
  private static final Pattern PLAIN_COLLECTION =
      Pattern.compile(
          "java\\.util\\.(concurrent\\.)?(\\w*Hash(Map|Set)|TreeMap|EnumMap|\\w*ArrayList|LinkedList"
              + "|ImmutableCollections\\$\\w+|Arrays\\$ArrayList)");

  private final Class<T> type;
  private final List<Found<T>> found = new ArrayList<>();
  private int beansSearched;

  public DataSourceSearch(Class<T> type) {
    this.type = type;
  }

  /** Cheap enough for every scan, as it searches again only when there are further data sources. */
  public List<Found<T>> inDataSources(Application application) {
    List<DataSource> beans = application.beansOfType(DataSource.class);
    if (beans.size() != beansSearched) {
      beansSearched = beans.size();
      search(application, beans);
    }
    return List.copyOf(found);
  }

  public List<Found<T>> inAllBeans(Application application) {
    search(application, application.beansOfType(Object.class));
    return List.copyOf(found);
  }

  /** Lets go of data sources that have closed. */
  public void forget(Predicate<T> isClosed) {
    found.removeIf(each -> isClosed.test(each.dataSource()));
  }

  /** The nearest come first, so that pools with one name are numbered in the order of the beans. */
  private void search(Application application, List<?> beans) {
    var names = beanNames(application);
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    found.forEach(known -> seen.add(known.dataSource()));
    List<Found<?>> level = new ArrayList<>();
    beans.forEach(bean -> level.add(new Found<>(bean, names.getOrDefault(bean, "dataSource"))));
    for (int depth = 0; depth <= MAX_DEPTH; depth++) {
      List<Found<?>> next = new ArrayList<>();
      for (Found<?> each : level) {
        Object object = each.dataSource();
        if (type.isInstance(object)) {
          if (seen.add(object)) {
            found.add(new Found<>(type.cast(object), each.beanName()));
          }
        } else if (object != null
            && depth < MAX_DEPTH
            && seen.size() < MAX_OBJECTS
            && seen.add(object)) {
          heldBy(object).forEach(held -> next.add(new Found<>(held, each.beanName())));
        }
      }
      level.clear();
      level.addAll(next);
    }
  }

  private static IdentityHashMap<Object, String> beanNames(Application application) {
    var names = new IdentityHashMap<Object, String>();
    for (Object context : application.springContexts()) {
      SpringBeans.byName(context).forEach((name, bean) -> names.putIfAbsent(bean, name));
    }
    return names;
  }

  private static List<Object> valuesIn(Object owner) {
    try {
      return Internals.instanceFields(owner.getClass()).stream()
          .filter(field -> !field.getType().isPrimitive())
          .map(field -> Internals.read(owner, field))
          .toList();
    } catch (LinkageError missingType) {
      // A field's type belongs to an optional library that the application does not have.
      return List.of();
    }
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
        : valuesIn(object);
  }

  private static List<?> elementsOf(Collection<?> collection) {
    try {
      return collection.size() > MAX_COLLECTION_SIZE ? List.of() : new ArrayList<>(collection);
    } catch (ConcurrentModificationException | IndexOutOfBoundsException changedMeanwhile) {
      return List.of();
    }
  }
}
