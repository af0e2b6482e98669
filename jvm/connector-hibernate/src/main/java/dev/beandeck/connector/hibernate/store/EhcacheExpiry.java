package dev.beandeck.connector.hibernate.store;

import dev.beandeck.connector.hibernate.compat.Internals;
import java.time.Duration;
import java.util.function.LongFunction;
import org.ehcache.expiry.ExpiryPolicy;

/** Reads an expiry policy of Ehcache. An application's own policy is never called. */
final class EhcacheExpiry {
  private EhcacheExpiry() {}

  /** Ehcache's own policies are private classes, which Ehcache too tells apart by their names. */
  static RegionExpiry of(ExpiryPolicy<?, ?> policy) {
    if (ExpiryPolicy.NO_EXPIRY.equals(policy)) {
      return RegionExpiry.NONE;
    }
    return switch (policy.getClass().getName()) {
      case "org.ehcache.config.builders.ExpiryPolicyBuilder$TimeToLiveExpiryPolicy" ->
          constant(policy, RegionExpiry::timeToLive);
      case "org.ehcache.config.builders.ExpiryPolicyBuilder$TimeToIdleExpiryPolicy" ->
          constant(policy, RegionExpiry::timeToIdle);
      case "org.ehcache.jsr107.ExpiryPolicyToEhcacheExpiry" ->
          JCacheExpiry.of((javax.cache.expiry.ExpiryPolicy) Internals.read(policy, "expiryPolicy"));
      default -> RegionExpiry.UNKNOWN;
    };
  }

  private static RegionExpiry constant(ExpiryPolicy<?, ?> policy, LongFunction<RegionExpiry> kind) {
    Duration duration = policy.getExpiryForCreation(null, null);
    return duration.compareTo(ExpiryPolicy.INFINITE) >= 0
        ? RegionExpiry.NONE
        : kind.apply(duration.toMillis());
  }
}
