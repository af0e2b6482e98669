package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.entries.IdValues;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The keys of an application's cache, which may be any objects, and their ids, which are texts. */
final class Keys {

  /** Spring's key for a method with no parameter, or with several. */
  private static final String SIMPLE_KEY = "org.springframework.cache.interceptor.SimpleKey";

  private Keys() {}

  static String idOf(Object key) {
    try {
      return Objects.requireNonNullElse(key.toString(), "null");
    } catch (RuntimeException failure) {
      return key.getClass().getName() + "@" + Integer.toHexString(System.identityHashCode(key));
    }
  }

  /** The keys that an id may stand for, in a cache that cannot be searched. */
  static List<Object> parse(String id, Object sampleKey) {
    if (sampleKey == null) {
      return Stream.of(String.class, Long.class, Integer.class)
          .flatMap(type -> IdValues.parse(id, type).stream())
          .toList();
    }
    if (id.equals(idOf(sampleKey))) {
      return List.of(sampleKey);
    }
    if (!IdValues.canParse(sampleKey.getClass())) {
      throw new Refusal(
          "Its keys are objects of %s, which cannot be made from text. Clear the whole cache instead."
              .formatted(sampleKey.getClass().getName()));
    }
    return Stream.concat(Stream.of(id), IdValues.parse(id, sampleKey.getClass()).stream())
        .distinct()
        .toList();
  }

  /** The class of the key, or of a part of it, whose objects are equal only to themselves. */
  static Optional<String> classWithoutEquals(Object key) {
    Stream<Object> parts =
        key.getClass().getName().equals(SIMPLE_KEY)
            // It compares arrays by their contents.
            ? Arrays.stream((Object[]) Internals.read(key, "params"))
                .filter(part -> part != null && !part.getClass().isArray())
            : Stream.of(key);
    return parts.filter(Keys::lacksEquals).map(part -> part.getClass().getTypeName()).findFirst();
  }

  private static boolean lacksEquals(Object object) {
    try {
      Class<?> type = object.getClass();
      return !(object instanceof Class)
          && (type.getMethod("equals", Object.class).getDeclaringClass() == Object.class
              || type.getMethod("hashCode").getDeclaringClass() == Object.class);
    } catch (NoSuchMethodException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
