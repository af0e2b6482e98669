package dev.beandeck.connector.sizing;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Vector;
import java.util.function.Predicate;

/**
 * Adds up the heap that some objects hold, as a 64-bit JVM with compressed references lays them
 * out. It reads fields and calls none of the application's code, so it loads nothing lazily.
 */
public final class HeapEstimate {

  private record Layout(long bytes, List<Field> references) {}

  private static final int HEADER = 12;
  private static final int ARRAY_HEADER = 16;
  private static final int REFERENCE = 4;
  private static final int MAX_OBJECTS_PER_ROOT = 2_000;

  /** A node of a hash table and its share of the slots. */
  public static final int MAP_ENTRY = 40;

  /** Only these very classes are listed: a subclass or a wrapper might be a lazy collection. */
  private static final Set<Class<?>> PLAIN_CONTAINERS =
      Set.of(
          ArrayList.class,
          Vector.class,
          HashSet.class,
          LinkedHashSet.class,
          HashMap.class,
          LinkedHashMap.class);

  private static final Map<Class<?>, Integer> WIDTHS =
      Map.of(
          long.class, 8,
          double.class, 8,
          short.class, 2,
          char.class, 2,
          byte.class, 1,
          boolean.class, 1);

  private final Predicate<Object> isHeldElsewhere;
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Map<Class<?>, Layout> layouts = new HashMap<>();
  private final Deque<Object> waiting = new ArrayDeque<>();

  public HeapEstimate(Predicate<Object> isHeldElsewhere) {
    this.isHeldElsewhere = isHeldElsewhere;
  }

  /** The root and what it leads to, less all that an earlier call has counted. */
  public long bytesOf(Object root) {
    waiting.clear();
    if (seen.add(root)) {
      waiting.add(root);
    }
    long bytes = 0;
    for (int left = MAX_OBJECTS_PER_ROOT; left > 0 && !waiting.isEmpty(); left--) {
      bytes += visit(waiting.remove());
    }
    return bytes;
  }

  private long visit(Object object) {
    Class<?> type = object.getClass();
    if (type.isArray()) {
      if (object instanceof Object[] items) {
        followAll(items);
      }
      return arrayBytes(Array.getLength(object), widthOf(type.getComponentType()));
    }
    Layout layout = layouts.computeIfAbsent(type, HeapEstimate::layoutOf);
    for (Field field : layout.references()) {
      try {
        follow(field.get(object));
      } catch (IllegalAccessException denied) {
        throw new IllegalStateException("The field was made accessible", denied);
      }
    }
    return layout.bytes() + hiddenBytesOf(object);
  }

  /** What the JDK's classes hold in fields that are closed to reflection. */
  private long hiddenBytesOf(Object object) {
    if (object instanceof String text) {
      return arrayBytes(text.length(), text.chars().allMatch(c -> c < 256) ? 1 : 2);
    }
    if (!PLAIN_CONTAINERS.contains(object.getClass())) {
      return 0;
    }
    if (object instanceof Map<?, ?> map) {
      followAll(map.keySet().toArray());
      return (long) followAll(map.values().toArray()) * MAP_ENTRY;
    }
    int items = followAll(((Collection<?>) object).toArray());
    return arrayBytes(items, object instanceof Set ? MAP_ENTRY : REFERENCE);
  }

  private int followAll(Object[] items) {
    Arrays.stream(items).limit(MAX_OBJECTS_PER_ROOT).forEach(this::follow);
    return items.length;
  }

  private void follow(Object object) {
    boolean shared =
        object == null
            || object instanceof Enum
            || object instanceof Class
            || object instanceof ClassLoader
            || object instanceof Thread
            || isHeldElsewhere.test(object);
    if (!shared && seen.add(object)) {
      waiting.add(object);
    }
  }

  private static Layout layoutOf(Class<?> type) {
    long bytes = HEADER;
    List<Field> references = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          bytes += widthOf(field.getType());
          // The JDK stays closed even where a server has opened it, so nothing is counted twice.
          if (!field.getType().isPrimitive()
              && owner.getClassLoader() != null
              && field.trySetAccessible()) {
            references.add(field);
          }
        }
      }
    }
    return new Layout(aligned(bytes), references);
  }

  private static int widthOf(Class<?> type) {
    return WIDTHS.getOrDefault(type, REFERENCE);
  }

  private static long arrayBytes(int length, int width) {
    return aligned(ARRAY_HEADER + (long) length * width);
  }

  private static long aligned(long bytes) {
    return (bytes + 7) & ~7L;
  }
}
