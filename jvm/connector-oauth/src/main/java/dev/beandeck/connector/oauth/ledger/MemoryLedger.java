package dev.beandeck.connector.oauth.ledger;

import dev.beandeck.connector.oauth.ledger.Ledger.Denial;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ledger of one node, which holds a limited number of entries and ends with the JVM. */
public final class MemoryLedger implements Ledger {
  private static final Comparator<Entry> NEWEST_FIRST =
      Comparator.comparingLong(Entry::issuedAt).thenComparing(Entry::id).reversed();

  private record Row(Entry entry, String claims, long revision) {}

  private final String id = UUID.randomUUID().toString();
  private final Map<String, Row> rows = new HashMap<>();
  private final Map<String, Set<String>> families = new HashMap<>();
  private final Map<String, Long> cutoffs = new ConcurrentHashMap<>();
  private final int capacity;
  private final Clock clock;
  private final Exchanges exchanges;
  private long revision;
  private long overflowedUntil;

  public MemoryLedger(int capacity, Clock clock) {
    this.exchanges = new MemoryExchanges(capacity);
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
  public Exchanges exchanges() {
    return exchanges;
  }

  @Override
  public synchronized boolean hasOverflowed() {
    return clock.millis() < overflowedUntil;
  }

  /** For a ledger that takes this one's place. */
  public void copyCutoffsTo(Ledger next) {
    cutoffs.forEach(next::cutOff);
  }

  @Override
  public synchronized void add(Entry entry, String claims) {
    if (rows.size() >= capacity) {
      evict(entry.family());
    }
    if (rows.putIfAbsent(entry.id(), new Row(entry, claims, 0)) == null) {
      families.computeIfAbsent(entry.family(), family -> new HashSet<>()).add(entry.id());
    }
  }

  @Override
  public synchronized boolean addRevoked(Entry entry, String claims) {
    if (rows.containsKey(entry.id())) {
      return false;
    }
    add(entry.with(Status.ACTIVE), claims);
    revoke(List.of(entry));
    return true;
  }

  @Override
  public synchronized boolean addAsFirst(Entry entry, String claims) {
    if (families.containsKey(entry.family()) || rows.containsKey(entry.id())) {
      return false;
    }
    add(entry, claims);
    return true;
  }

  @Override
  public synchronized void update(Entry entry) {
    replaceUnlessRevoked(entry, 0);
  }

  @Override
  public synchronized List<Entry> revoke(List<Entry> entries) {
    revision++;
    return entries.stream()
        .filter(entry -> replaceUnlessRevoked(entry.with(Status.REVOKED), revision))
        .toList();
  }

  @Override
  public synchronized long revision() {
    return revision;
  }

  @Override
  public List<Denial> denialsAfter(long revision, Filter filter) {
    return copy().stream()
        .filter(row -> row.revision() > revision)
        .map(Row::entry)
        .filter(filter.test())
        .map(entry -> new Denial(entry.signedHash(), entry.expiresAt()))
        .toList();
  }

  @Override
  public void begin(Sweep sweep, long now) {
    // Marking a whole ledger of this kind takes milliseconds.
  }

  @Override
  public void end(Sweep sweep) {}

  @Override
  public List<Sweep> sweepsBegunBefore(long time) {
    return List.of();
  }

  @Override
  public synchronized List<Entry> family(String family) {
    return families.getOrDefault(family, Set.of()).stream()
        .map(id -> rows.get(id).entry())
        .toList();
  }

  @Override
  public List<Entry> find(Filter filter, int limit) {
    return matching(filter).sorted(NEWEST_FIRST).limit(limit).toList();
  }

  @Override
  public synchronized Optional<String> claimsOf(String id) {
    return Optional.ofNullable(rows.get(id)).map(Row::claims);
  }

  @Override
  public long count(Filter filter) {
    return matching(filter).count();
  }

  @Override
  public List<GroupCount> countByClientAndGrant(Filter filter) {
    return matching(filter)
        .collect(
            Collectors.groupingBy(
                entry -> List.of(entry.client(), entry.grant()), Collectors.counting()))
        .entrySet()
        .stream()
        .map(
            group -> new GroupCount(group.getKey().get(0), group.getKey().get(1), group.getValue()))
        .toList();
  }

  @Override
  public List<Holder> holders(Filter filter) {
    return matching(filter.and(Filter.subjectType(Entry.USER)))
        .map(entry -> new Holder(entry.subject(), entry.client()))
        .distinct()
        .toList();
  }

  @Override
  public void cutOff(String scope, long time) {
    cutoffs.merge(scope, time, Math::max);
  }

  @Override
  public long cutoffOf(List<String> scopes) {
    return scopes.stream().mapToLong(scope -> cutoffs.getOrDefault(scope, 0L)).max().orElse(0);
  }

  @Override
  public synchronized void purgeExpiredBy(long time) {
    matching(Filter.ALL).filter(entry -> entry.expiredBy(time)).forEach(this::forget);
    exchanges.purgeExpiredBy(time);
  }

  private boolean replaceUnlessRevoked(Entry entry, long revision) {
    Row old = rows.get(entry.id());
    if (old == null || old.entry().status() == Status.REVOKED) {
      return false;
    }
    rows.put(entry.id(), new Row(entry, old.claims(), revision));
    return true;
  }

  private Stream<Entry> matching(Filter filter) {
    return copy().stream().map(Row::entry).filter(filter.test());
  }

  /** Searches work on a copy, so that token requests do not wait for them. */
  private synchronized List<Row> copy() {
    return new ArrayList<>(rows.values());
  }

  /** Drops a tenth. Last go the tokens that can still be used, and the JWTs that must be denied. */
  private void evict(String familyBeingAdded) {
    long now = clock.millis();
    Predicate<Entry> needed =
        entry -> (entry.isJwt() ? entry.with(Status.ACTIVE) : entry).isAcceptedAt(now);
    Comparator<Entry> order =
        Comparator.comparing((Entry entry) -> entry.family().equals(familyBeingAdded))
            .thenComparing(needed::test)
            .thenComparingLong(Entry::issuedAt);
    for (Entry entry :
        matching(Filter.ALL).sorted(order).limit(Math.max(1, capacity / 10)).toList()) {
      forget(entry);
      if (needed.test(entry)) {
        overflowedUntil =
            Math.max(
                overflowedUntil, Objects.requireNonNullElse(entry.expiresAt(), Long.MAX_VALUE));
      }
    }
  }

  private void forget(Entry entry) {
    rows.remove(entry.id());
    Set<String> family = families.get(entry.family());
    family.remove(entry.id());
    if (family.isEmpty()) {
      families.remove(entry.family());
    }
  }
}
