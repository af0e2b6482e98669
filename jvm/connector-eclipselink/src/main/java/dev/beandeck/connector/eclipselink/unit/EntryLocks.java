package dev.beandeck.connector.eclipselink.unit;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.unit.ProviderUnit.EntryLock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.eclipse.persistence.internal.helper.ConcurrencyManager;
import org.eclipse.persistence.internal.identitymaps.CacheKey;

/** Finds the cache entries that are locked. It reads only volatile state, and takes no lock. */
final class EntryLocks {

  private record Locked(CachedEntity root, CacheKey entry, List<String> waiters) {}

  private EntryLocks() {}

  static List<EntryLock> of(Entities entities, int atMost) {
    Map<Object, List<String>> waiters = waitersByEntry();
    return entities.roots().stream()
        .flatMap(
            root ->
                root.allKeys()
                    .filter(entry -> entry.isAcquired() || waiters.containsKey(entry))
                    .map(entry -> new Locked(root, entry, waiters.getOrDefault(entry, List.of()))))
        .sorted(Comparator.comparingInt(locked -> -locked.waiters().size()))
        .limit(atMost)
        .map(EntryLocks::describe)
        .toList();
  }

  private static EntryLock describe(Locked locked) {
    Thread holder = locked.entry().getActiveThread();
    return new EntryLock(
        locked.root().concrete(locked.entry()).name(),
        locked.root().ids().toText(locked.entry().getKey()),
        holder == null ? null : holder.getName(),
        locked.waiters());
  }

  /** By identity, since the entries of two entities are equal when their ids are. */
  @SuppressWarnings("IdentityHashMapUsage")
  private static Map<Object, List<String>> waitersByEntry() {
    Map<Object, List<String>> waiters = new IdentityHashMap<>();
    BiConsumer<Thread, Object> note =
        (thread, entry) ->
            waiters.computeIfAbsent(entry, unused -> new ArrayList<>()).add(thread.getName());
    byThread("THREADS_TO_WAIT_ON_ACQUIRE").forEach(note);
    byThread("THREADS_TO_WAIT_ON_ACQUIRE_READ_LOCK").forEach(note);
    // A reader of an entity with eager relations puts off its wait until it has built the others.
    byThread("DEFERRED_LOCK_MANAGERS")
        .forEach(
            (thread, locks) ->
                Arrays.stream(EclipseLinkVersions.<List<?>>get(locks, "getDeferredLocks").toArray())
                    .filter(entry -> entry instanceof CacheKey deferred && deferred.isAcquired())
                    .distinct()
                    .forEach(entry -> note.accept(thread, entry)));
    return waiters;
  }

  /** The getters of these maps change their names from one version to the next. */
  private static Map<Thread, Object> byThread(String field) {
    return EclipseLinkVersions.field(ConcurrencyManager.class, field, null);
  }
}
