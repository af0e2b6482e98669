package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.entries.ValueText;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * Lists a cached value field by field, so that the console can mask each by its name. It calls no
 * getter and no {@code toString} of the application's, which might load something or tell a secret.
 */
final class ValueFields {

  private static final int MAX_FIELDS = 200;
  private static final int MAX_DEPTH = 6;

  /** Their objects are proxies and lazy collections, whose fields lead to a whole session. */
  private static final List<String> CLOSED_PACKAGES =
      List.of("org.hibernate.", "org.eclipse.persistence.");

  private static final Set<String> CONTENT_FIELDS =
      Set.of("set", "list", "map", "bag", "collection");

  private static final String CACHED_NULL = "org.springframework.cache.support.NullValue";

  private final List<JsonObject> fields = new ArrayList<>();
  private final Set<Object> path = Collections.newSetFromMap(new IdentityHashMap<>());
  private boolean truncated;

  private ValueFields() {}

  /** In the form of an entity's columns, without the database's side. */
  static JsonObject of(Object value) {
    var listing = new ValueFields();
    listing.visit("value", value);
    return new JsonObject()
        .put("columns", listing.fields)
        .put("deleted", false)
        .put("truncated", listing.truncated);
  }

  private void visit(String name, Object value) {
    if (value == null || value.getClass().getName().equals(CACHED_NULL)) {
      add(name, null);
    } else if (isPlain(value)) {
      add(name, ValueText.of(value));
    } else if (value instanceof Optional<?> optional) {
      visit(name, optional.orElse(null));
    } else if (isLoadedCollection(value)) {
      visit(name, contentsOf(value).orElseThrow());
    } else if (path.size() < MAX_DEPTH && !isClosed(value.getClass()) && path.add(value)) {
      int before = fields.size();
      visitParts(name, value);
      path.remove(value);
      if (fields.size() == before) {
        addClassOf(name, value);
      }
    } else {
      addClassOf(name, value);
    }
  }

  private void visitParts(String name, Object value) {
    if (value instanceof Object[] items) {
      visitItems(name, Arrays.asList(items));
    } else if (!isOfJdk(value.getClass())) {
      visitFields(name, value);
    } else if (value instanceof Collection<?> items) {
      visitItems(name, items);
    } else if (value instanceof Map<?, ?> map) {
      map.entrySet().stream()
          .limit(MAX_FIELDS + 1)
          .forEach(entry -> visit(name + "[" + labelOf(entry.getKey()) + "]", entry.getValue()));
    }
  }

  private void visitItems(String name, Collection<?> items) {
    int index = 0;
    for (var each = items.iterator(); each.hasNext() && !truncated; index++) {
      visit(name + "[" + index + "]", each.next());
    }
  }

  private void visitFields(String name, Object value) {
    for (Class<?> type = value.getClass(); !isOfJdk(type); type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        // Fields that a compiler or a persistence provider has added are not the application's.
        boolean added =
            field.getName().contains("$") || field.getName().startsWith("_persistence_");
        if (!truncated
            && !added
            && !Modifier.isStatic(field.getModifiers())
            && field.trySetAccessible()) {
          visit(name + "." + field.getName(), Internals.read(value, field));
        }
      }
    }
  }

  private void addClassOf(String name, Object value) {
    add(name, "(" + value.getClass().getTypeName() + ")");
  }

  private void add(String name, String text) {
    truncated = fields.size() == MAX_FIELDS;
    if (!truncated) {
      fields.add(
          new JsonObject()
              .put("column", name)
              .put("cached", text)
              .put("stored", null)
              .put("differs", false));
    }
  }

  private static boolean isLoadedCollection(Object value) {
    return value.getClass().getName().startsWith("org.hibernate.collection.")
        && contentsOf(value).isPresent();
  }

  /**
   * Hibernate's collections keep their elements in a plain one, which is null until it is loaded.
   */
  private static Optional<Object> contentsOf(Object collection) {
    return Internals.instanceFields(collection.getClass()).stream()
        .filter(field -> CONTENT_FIELDS.contains(field.getName()))
        .map(field -> Internals.read(collection, field))
        .filter(Objects::nonNull)
        .findFirst();
  }

  private static String labelOf(Object key) {
    return key == null || isPlain(key) ? ValueText.of(key) : key.getClass().getSimpleName();
  }

  private static boolean isPlain(Object value) {
    return value instanceof Enum
        || value instanceof byte[]
        || value instanceof char[]
        || (isOfJdk(value.getClass())
            && (value instanceof CharSequence
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof Character
                || value instanceof UUID
                || value instanceof Date
                || value instanceof TemporalAccessor
                || value instanceof TemporalAmount));
  }

  private static boolean isOfJdk(Class<?> type) {
    return type.getName().startsWith("java.");
  }

  private static boolean isClosed(Class<?> type) {
    return type.getName().contains("$HibernateProxy")
        || CLOSED_PACKAGES.stream().anyMatch(type.getName()::startsWith);
  }
}
