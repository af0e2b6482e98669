package dev.beandeck.connector.caches.store;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** One fixed expiry of a Caffeine cache. By reflection, as Caffeine 3 renamed the interface. */
final class CaffeineExpiration {

  /** An expiry cannot be taken away, so one of more than this stands for none. */
  private static final long MAX_MS = Duration.ofDays(3_650).toMillis();

  private static final long NEVER_MS = 10 * MAX_MS;

  private final Object policy;
  private final Method get;
  private final Method set;
  private final Method ageOf;

  CaffeineExpiration(Object policy) {
    this.policy = policy;
    get = Internals.method(policy.getClass(), "getExpiresAfter", TimeUnit.class);
    set = Internals.method(policy.getClass(), "setExpiresAfter", long.class, TimeUnit.class);
    ageOf = Internals.method(policy.getClass(), "ageOf", Object.class, TimeUnit.class);
  }

  Optional<Long> millis() {
    return Optional.of((Long) Internals.call(policy, get, TimeUnit.MILLISECONDS))
        .filter(millis -> millis <= MAX_MS);
  }

  void set(Optional<Long> millis) {
    Internals.call(policy, set, millis.orElse(NEVER_MS), TimeUnit.MILLISECONDS);
  }

  Optional<Long> ageMs(Object key) {
    var age = (OptionalLong) Internals.call(policy, ageOf, key, TimeUnit.MILLISECONDS);
    return age.isPresent() ? Optional.of(age.getAsLong()) : Optional.empty();
  }
}
