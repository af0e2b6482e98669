package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.Settlement;
import java.util.List;

/** A Spring or JCache cache manager. */
public interface CacheManagerMXBean {

  /** All that one poll needs, as JSON. Reading it waits for no remote store. */
  String getSnapshot();

  /** The identity hashes of the manager and its caches, so that no other MBean lists them. */
  List<Integer> getStoreIds();

  Settlement settle(String operationId);
}
