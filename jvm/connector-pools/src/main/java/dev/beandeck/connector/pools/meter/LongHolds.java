package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.JsonObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The call sites that have held a connection for a second or more, now or lately. */
final class LongHolds {

  static final long MIN_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final long KEPT_NANOS = TimeUnit.MINUTES.toNanos(5);
  private static final int MAX_SITES = 10;

  private static final int KEPT_PER_SITE = 20;

  private record Returned(long heldNanos, long databaseNanos, long at) {}

  /** An unknown call site is the empty text. */
  private final Map<String, Deque<Returned>> returned = new HashMap<>();

  synchronized void add(Loan loan, long now) {
    forgetOld(now);
    if (returned.size() < MAX_SITES || returned.containsKey(siteOf(loan))) {
      Deque<Returned> latest = returned.computeIfAbsent(siteOf(loan), site -> new ArrayDeque<>());
      latest.addLast(new Returned(now - loan.start, loan.databaseNanos.get(), now));
      if (latest.size() > KEPT_PER_SITE) {
        latest.removeFirst();
      }
    }
  }

  synchronized List<JsonObject> toJson(Collection<Loan> loans, long now) {
    forgetOld(now);
    Map<String, List<Loan>> held = new LinkedHashMap<>();
    loans.stream()
        .filter(loan -> now - loan.start >= MIN_NANOS && !loan.isOurs())
        .sorted(Comparator.comparingLong(loan -> loan.start - now))
        .forEach(loan -> held.computeIfAbsent(siteOf(loan), site -> new ArrayList<>()).add(loan));
    return Stream.concat(held.keySet().stream().limit(MAX_SITES), returned.keySet().stream())
        .distinct()
        .map(site -> describe(site, held.getOrDefault(site, List.of()), now))
        .toList();
  }

  private JsonObject describe(String site, List<Loan> held, long now) {
    Collection<Returned> past = returned.getOrDefault(site, new ArrayDeque<>());
    return new JsonObject()
        .put("callSite", site.isEmpty() ? null : site)
        .put("holding", held.size())
        .put("oldest", held.isEmpty() ? null : Holders.describe(held.get(0), now))
        .put("returned", past.size())
        .put("heldMs", Meter.millis(past.stream().mapToLong(Returned::heldNanos).sum()))
        .put("databaseMs", Meter.millis(past.stream().mapToLong(Returned::databaseNanos).sum()));
  }

  private void forgetOld(long now) {
    returned.values().forEach(latest -> latest.removeIf(past -> now - past.at > KEPT_NANOS));
    returned.values().removeIf(Deque::isEmpty);
  }

  private static String siteOf(Loan loan) {
    return Objects.toString(loan.callSite, "");
  }
}
