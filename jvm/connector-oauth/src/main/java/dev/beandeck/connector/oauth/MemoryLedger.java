package dev.beandeck.connector.oauth;

import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The ledger of one node, which holds a limited number of entries and ends with the JVM. */
final class MemoryLedger implements Ledger {

  private static final Comparator<Entry> NEWEST_FIRST =
      Comparator.comparingLong(Entry::issuedAt).thenComparing(Entry::id).reversed();

  private final String id = UUID.randomUUID().toString();
  private final Map<String, Entry> entries = new HashMap<>();
  private final Map<String, Set<String>> families = new HashMap<>();
  private final int capacity;
  private final Clock clock;

  MemoryLedger(int capacity, Clock clock) {
    this.capacity = capacity;
    this.clock = clock;
  }

  @Override
  public String store() {
    return "memory";
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public synchronized void add(Entry entry) {
    if (entries.size() >= capacity) {
      makeRoom();
    }
    if (entries.putIfAbsent(entry.id(), entry) == null) {
      families.computeIfAbsent(entry.family(), family -> new HashSet<>()).add(entry.id());
    }
  }

  @Override
  public synchronized void update(Entry entry) {
    entries.computeIfPresent(
        entry.id(), (key, old) -> old.status() == Status.REVOKED ? old : entry);
  }

  @Override
  public synchronized void revoke(List<Entry> revoked) {
    revoked.forEach(entry -> update(entry.with(Status.REVOKED)));
  }

  @Override
  public synchronized List<Entry> family(String family) {
    return families.getOrDefault(family, Set.of()).stream().map(entries::get).toList();
  }

  @Override
  public List<Entry> find(Filter filter, int limit) {
    return copy().stream().filter(filter.test()).sorted(NEWEST_FIRST).limit(limit).toList();
  }

  @Override
  public long count(Filter filter) {
    return copy().stream().filter(filter.test()).count();
  }

  @Override
  public synchronized void purgeExpiredBy(long time) {
    copy().stream().filter(entry -> entry.expiredBy(time)).forEach(this::forget);
  }

  /** Searches work on a copy, so that token requests do not wait for them. */
  private synchronized List<Entry> copy() {
    return new ArrayList<>(entries.values());
  }

  /** Drops a tenth. Active tokens go last, since one that is forgotten cannot be revoked. */
  private void makeRoom() {
    long now = clock.millis();
    Comparator<Entry> activeLast =
        Comparator.comparing(entry -> entry.statusAt(now) == Status.ACTIVE);
    copy().stream()
        .sorted(activeLast.thenComparingLong(Entry::issuedAt))
        .limit(Math.max(1, capacity / 10))
        .forEach(this::forget);
  }

  private void forget(Entry entry) {
    entries.remove(entry.id());
    Set<String> family = families.get(entry.family());
    family.remove(entry.id());
    if (family.isEmpty()) {
      families.remove(entry.family());
    }
  }
}
