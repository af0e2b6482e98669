package dev.beandeck.connector.unit;

import dev.beandeck.connector.Outcome;
import java.util.List;

/** The shared cache of one entity. */
public interface CacheMXBean {

  String getEntity();

  String getClassName();

  /** The name of a {@link CacheType}, or null for a cache class of the application's own. */
  String getType();

  int getSize();

  /** Null when entries do not expire by age. */
  Long getExpiryMs();

  int getEntries();

  long getHits();

  long getMisses();

  boolean isVersioned();

  /** The entities that refer to this one. */
  List<String> getReferrers();

  /** Options: {@code type}, {@code size} and {@code expiryMs}. */
  Outcome configure(String options, String ticket);

  Inspection inspect(String id);

  Outcome refresh(String id, String ticket);

  Outcome invalidate(String id, String ticket);

  Outcome invalidateAll(String ticket);

  /** Compares the cache with the database. Option: {@code repair}. */
  Verification verify(String options);
}
