package dev.beandeck.connector.checks;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.RepeatingTask;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.Freshness;
import dev.beandeck.connector.notifications.WatchedTable;
import dev.beandeck.connector.unit.StaleEntry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps comparing a few cached entries with their rows while a unit listens for changes: those that
 * have just changed, and others at random. It repairs nothing, so that a fault stays in view.
 */
public final class FreshnessSampler implements AutoCloseable {
  private static final Duration INTERVAL = Duration.ofSeconds(2);
  private static final int RANDOM_ENTRIES = 20;

  /** After a round, it rests this many times as long as the round took. */
  private static final int REST_FACTOR = 20;

  private static final Duration MAX_REST = Duration.ofMinutes(1);
  private static final Duration CONFIRMATION_DELAY = Duration.ofSeconds(1);
  private static final Duration CONFIRMATION_DELAY_WITHOUT_HEARTBEAT = Duration.ofSeconds(5);
  private static final int MAX_UNCONFIRMED = 10;

  private record Unconfirmed(
      CheckedCache cache, List<Object> keys, CheckedCache.Suspects suspects, long sinceNanos) {}

  private final RepeatingTask thread =
      new RepeatingTask("freshness", INTERVAL, this::runUnlessResting, () -> {});
  private final ChangeSource source;
  private final Map<String, Supplier<CheckedCache>> caches;
  private final ClassLoader applicationLoader;
  private final List<Unconfirmed> unconfirmed = new ArrayList<>();

  /** By entity and id. */
  private final Map<String, Map<String, Object>> staleKeys = new LinkedHashMap<>();

  private ChangeFeed feed;
  private long restUntilNanos = System.nanoTime();
  private int turn;

  /** A cache's supplier throws a refusal if its entries cannot be compared. */
  public FreshnessSampler(
      ChangeSource source,
      Map<String, Supplier<CheckedCache>> caches,
      ClassLoader applicationLoader) {
    this.source = source;
    this.caches = caches;
    this.applicationLoader = applicationLoader;
  }

  public static boolean isEnabled() {
    return !"false".equals(System.getProperty("beandeck.freshness"));
  }

  /** The thread starts only once the unit listens. */
  public void ensureRunning() {
    if (source.isOn() && isEnabled()) {
      thread.ensureRunning();
    }
  }

  /** The entities that it compares. A subclass that shares its parent's tables is among those. */
  public List<String> entities() {
    return source.feed().tables().stream()
        .flatMap(
            table ->
                table.links().isEmpty()
                    ? table.entities().stream().limit(1)
                    : table.links().stream().map(WatchedTable.Link::entity))
        .filter(caches::containsKey)
        .distinct()
        .toList();
  }

  @Override
  public void close() {
    thread.stop();
  }

  private void runUnlessResting() {
    long started = System.nanoTime();
    if (source.isOn() && started - restUntilNanos >= 0) {
      Thread.currentThread().setContextClassLoader(applicationLoader);
      runRound();
      long rest = Math.min(MAX_REST.toNanos(), (System.nanoTime() - started) * REST_FACTOR);
      restUntilNanos = System.nanoTime() + rest;
    }
  }

  private void runRound() {
    if (!source.feed().equals(feed)) {
      feed = source.feed();
      unconfirmed.clear();
      staleKeys.clear();
    }
    staleKeys.keySet().stream().findFirst().ifPresent(entity -> attempt(entity, this::recheck));
    for (Unconfirmed due : unconfirmed.stream().filter(this::isDue).toList()) {
      unconfirmed.remove(due);
      attempt(due.cache().entity(), unused -> confirm(due));
    }
    List<String> entities = entities();
    if (unconfirmed.size() < MAX_UNCONFIRMED && !entities.isEmpty()) {
      feed.freshness()
          .takeChanged()
          .filter(changed -> caches.containsKey(changed.entity()))
          .ifPresent(changed -> attempt(changed.entity(), cache -> compareChanged(cache, changed)));
      turn = (turn + 1) % entities.size();
      attempt(entities.get(turn), this::compareAtRandom);
    }
  }

  private void attempt(String entity, Consumer<CheckedCache> work) {
    try {
      work.accept(caches.get(entity).get());
    } catch (RuntimeException | LinkageError failure) {
      feed.freshness().cannotCompare(entity, Refusal.reasonFor(failure));
    }
  }

  private void compareChanged(CheckedCache cache, Freshness.Changed changed) {
    if (changed.ids().isEmpty()) {
      compareAtRandom(cache);
    } else {
      compare(cache, changed.ids().stream().map(cache::keyOf).toList());
    }
  }

  private void compareAtRandom(CheckedCache cache) {
    List<Object> keys = cache.validKeys();
    compare(
        cache,
        keys.size() <= RANDOM_ENTRIES
            ? keys
            : ThreadLocalRandom.current()
                .ints(0, keys.size())
                .distinct()
                .limit(RANDOM_ENTRIES)
                .mapToObj(keys::get)
                .toList());
  }

  private void compare(CheckedCache cache, List<Object> candidates) {
    long started = System.nanoTime();
    List<Object> keys = candidates.stream().filter(cache::holds).toList();
    cache
        .compare(keys)
        .ifPresent(suspects -> unconfirmed.add(new Unconfirmed(cache, keys, suspects, started)));
    feed.freshness().compared(cache.entity(), keys.size());
  }

  /** A row's change may still be on its way, until a heartbeat that set out after it is back. */
  private boolean isDue(Unconfirmed waiting) {
    long confirmFrom = waiting.sinceNanos() + CONFIRMATION_DELAY.toNanos();
    return feed.hasCaughtUpWith(confirmFrom)
        .orElse(
            System.nanoTime() - waiting.sinceNanos()
                > CONFIRMATION_DELAY_WITHOUT_HEARTBEAT.toNanos());
  }

  private void confirm(Unconfirmed due) {
    String entity = due.cache().entity();
    Map<String, Object> keys = new HashMap<>();
    due.keys().forEach(key -> keys.put(due.cache().idOfKey().apply(key), key));
    for (StaleEntry entry : due.suspects().confirm(false)) {
      if (feed.freshness().foundStale(entity, entry, due.sinceNanos())) {
        staleKeys
            .computeIfAbsent(entity, unused -> new HashMap<>())
            .put(entry.id(), keys.get(entry.id()));
      }
    }
  }

  /** Takes entries off the list once they are fixed or gone. The entity goes last in the line. */
  private void recheck(CheckedCache cache) {
    Map<String, Object> keys = staleKeys.remove(cache.entity());
    staleKeys.put(cache.entity(), keys);
    Set<String> fixed = new HashSet<>(keys.keySet());
    cache
        .compare(List.copyOf(keys.values()))
        .ifPresent(suspects -> suspects.confirm(false).forEach(entry -> fixed.remove(entry.id())));
    fixed.forEach(id -> feed.freshness().noLongerStale(cache.entity(), id));
    keys.keySet().removeAll(fixed);
    staleKeys.values().removeIf(Map::isEmpty);
  }
}
