package dev.beandeck.connector.eclipselink.cache;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.staleness.ForcedReload;
import dev.beandeck.connector.eclipselink.staleness.StalenessCheck;
import java.util.List;

/**
 * Makes cached objects match the database again. They are reloaded in place and never removed,
 * which would leave the objects that refer to them holding the old copy.
 */
record Reloads(CachedEntity entity, StalenessCheck staleness) {

  Outcome refresh(String id) {
    Object key = keyOf(id);
    boolean wasCached = entity.entry(key).isPresent();
    if (ForcedReload.run(entity, key)) {
      entity.invalidateQueryResults();
      return Outcome.applied(1);
    }
    if (!wasCached) {
      throw new Refusal("There is no %s with the id %s.".formatted(entity.name(), id));
    }
    entity.invalidate(key);
    return Outcome.applied(1, "The row is gone, so its entry was invalidated.");
  }

  Outcome invalidate(String id) {
    Object key = keyOf(id);
    boolean wasCached = entity.entry(key).isPresent();
    if (wasCached) {
      ForcedReload.discard(entity, key);
    } else {
      entity.invalidate(key);
    }
    return wasCached ? Outcome.applied(1) : Outcome.applied(0, "It was not cached.");
  }

  Outcome invalidateAll() {
    entity.requireShared();
    int entries = entity.count();
    entity.invalidateAll();
    String ignoring =
        "Under refreshOnlyIfNewer, a change that left the version alone is still ignored. A repair reloads those.";
    return Outcome.applied(
        entries,
        staleness
            .invalidateUntilFresh(List.of(entity))
            .orElse(ForcedReload.isNeededFor(entity) ? ignoring : null));
  }

  private Object keyOf(String id) {
    entity.requireShared();
    return entity.keyOf(id);
  }
}
