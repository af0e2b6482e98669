package dev.beandeck.connector.caches.store;

import java.util.Set;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;

/** Reads an expiry policy of the JCache standard. */
final class JCacheExpiry {
  /** Their policies give constant durations. An application's own may answer differently later. */
  private static final Set<String> KNOWN_PACKAGES =
      Set.of("javax.cache.expiry", "com.github.benmanes.caffeine.jcache.expiry");

  private JCacheExpiry() {}

  @SuppressWarnings("unchecked")
  static StoreExpiry of(Cache<Object, Object> cache) {
    try {
      CompleteConfiguration<Object, Object> settings =
          cache.getConfiguration(CompleteConfiguration.class);
      return of(settings.getExpiryPolicyFactory().create());
    } catch (IllegalArgumentException | UnsupportedOperationException notOffered) {
      return StoreExpiry.UNKNOWN;
    }
  }

  static StoreExpiry of(ExpiryPolicy policy) {
    if (!KNOWN_PACKAGES.contains(policy.getClass().getPackageName())) {
      return StoreExpiry.UNKNOWN;
    }
    Duration creation = policy.getExpiryForCreation();
    Duration update = policy.getExpiryForUpdate();
    Duration access = policy.getExpiryForAccess();
    if (creation == null || differs(update, creation) || differs(access, creation)) {
      return StoreExpiry.UNKNOWN;
    }
    if (creation.isEternal()) {
      return StoreExpiry.NONE;
    }
    long millis = creation.getAdjustedTime(0);
    return access == null ? StoreExpiry.timeToLive(millis) : StoreExpiry.timeToIdle(millis);
  }

  /** A null duration leaves the deadline as it is. */
  private static boolean differs(Duration later, Duration creation) {
    return later != null && !later.equals(creation);
  }
}
