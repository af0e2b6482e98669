package dev.beandeck.connector.hibernate.beans;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.store.Store;
import dev.beandeck.connector.unit.CacheChange;
import java.util.Optional;

/** Changes the settings of a cache's region, as far as its provider allows. */
record CacheTuner(RoleCache cache) {
  /** Every option is accepted before any is applied. Naming a present value changes nothing. */
  Outcome configure(CacheChange change) {
    Store store = cache.store();
    Optional<Integer> size = change.size().filter(wanted -> wanted != store.size());
    Optional<CacheChange.Expiry> expiry =
        change
            .expiry()
            .filter(
                wanted -> wanted.dailyAt().isPresent() || !store.expiry().isOnly(wanted.afterMs()));
    require("type", change.type().isPresent() && !change.type().equals(store.type()));
    require("size", size.isPresent());
    require("expiresAt", expiry.flatMap(CacheChange.Expiry::dailyAt).isPresent());
    require("expiryMs", expiry.isPresent());
    require("alwaysRefresh", change.alwaysRefresh().orElse(false));
    require("refreshOnlyIfNewer", change.refreshOnlyIfNewer().orElse(false));
    require("disableHits", change.disableHits().orElse(false));
    store.apply(size, expiry);
    return cache.sharedWith().isEmpty()
        ? Outcome.applied(0)
        : Outcome.applied(
            0, "Its region is also that of " + String.join(", ", cache.sharedWith()) + ".");
  }

  private void require(String option, boolean changed) {
    if (changed && !cache.store().liveOptions().contains(option)) {
      throw new Refusal(
          "%s cannot change %s for %s while it runs."
              .formatted(cache.store().name(), option, cache.role().name()));
    }
  }
}
