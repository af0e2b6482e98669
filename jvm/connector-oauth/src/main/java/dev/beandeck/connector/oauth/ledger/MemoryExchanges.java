package dev.beandeck.connector.oauth.ledger;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Drops the oldest exchange when it is full. */
final class MemoryExchanges implements Exchanges {

  private final Map<String, Exchange> byToken = new LinkedHashMap<>();
  private final int capacity;

  MemoryExchanges(int capacity) {
    this.capacity = capacity;
  }

  @Override
  public synchronized void add(Exchange exchange) {
    byToken.putIfAbsent(exchange.token(), exchange);
    if (byToken.size() > capacity) {
      byToken.remove(byToken.keySet().iterator().next());
    }
  }

  @Override
  public List<Exchange> find(Key key, List<String> values) {
    Set<String> wanted = Set.copyOf(values);
    return wanted.isEmpty() ? List.of() : matching(exchange -> wanted.contains(key.in(exchange)));
  }

  @Override
  public List<Exchange> withSourceIssuedBefore(long time) {
    return matching(exchange -> exchange.sourceIssuedAt() < time);
  }

  @Override
  public synchronized void purgeExpiredBy(long time) {
    byToken
        .values()
        .removeIf(exchange -> exchange.expiresAt() != null && exchange.expiresAt() <= time);
  }

  private synchronized List<Exchange> matching(Predicate<Exchange> test) {
    return byToken.values().stream().filter(test).toList();
  }
}
