package dev.beandeck.connector.caches.store;

import dev.beandeck.connector.Internals;
import java.time.Duration;
import java.util.function.LongFunction;
import org.ehcache.expiry.ExpiryPolicy;

/** Reads an expiry policy of Ehcache. An application's own policy is never called. */
final class EhcacheExpiry {
  private EhcacheExpiry() {}

  /** Ehcache's own policies are private classes, which Ehcache too tells apart by their names. */
  static StoreExpiry of(ExpiryPolicy<?, ?> policy) {
    if (ExpiryPolicy.NO_EXPIRY.equals(policy)) {
      return StoreExpiry.NONE;
    }
    return switch (policy.getClass().getName()) {
      case "org.ehcache.config.builders.ExpiryPolicyBuilder$TimeToLiveExpiryPolicy" ->
          constant(policy, StoreExpiry::timeToLive);
      case "org.ehcache.config.builders.ExpiryPolicyBuilder$TimeToIdleExpiryPolicy" ->
          constant(policy, StoreExpiry::timeToIdle);
      case "org.ehcache.jsr107.ExpiryPolicyToEhcacheExpiry" ->
          JCacheExpiry.of((javax.cache.expiry.ExpiryPolicy) Internals.read(policy, "expiryPolicy"));
      default -> StoreExpiry.UNKNOWN;
    };
  }

  private static StoreExpiry constant(ExpiryPolicy<?, ?> policy, LongFunction<StoreExpiry> kind) {
    Duration duration = policy.getExpiryForCreation(null, null);
    return duration.compareTo(ExpiryPolicy.INFINITE) >= 0
        ? StoreExpiry.NONE
        : kind.apply(duration.toMillis());
  }
}
