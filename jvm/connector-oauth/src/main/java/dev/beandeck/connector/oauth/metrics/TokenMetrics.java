package dev.beandeck.connector.oauth.metrics;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;

/** This node's counts by client and grant, and of the tokens that bypassed the connector. */
public final class TokenMetrics {
  /** Replaces an unregistered client or grant, and every row beyond the limit. */
  public static final String OTHER = "(other)";

  private static final int MAX_ROWS = 500;

  public record Counts(
      String client, String grant, LongAdder issued, LongAdder revoked, LongAdder failed) {}

  private static final Table<Counts> TABLE =
      new Table<Counts>()
          .column("client", Counts::client)
          .column("grant", Counts::grant)
          .column("issued", counts -> counts.issued().sum())
          .column("revoked", counts -> counts.revoked().sum())
          .column("failed", counts -> counts.failed().sum());

  private final Map<List<String>, Counts> rows = new ConcurrentHashMap<>();

  /** Access tokens whose generator was not handed the customizers. */
  public final LongAdder bypassedJwt = new LongAdder();

  public final LongAdder bypassedOpaque = new LongAdder();

  /** Token requests that succeeded without a save to the proxied store. */
  public final LongAdder unrecorded = new LongAdder();

  public Counts of(String client, String grant) {
    List<String> key = List.of(client, grant);
    return rows.computeIfAbsent(
        rows.size() < MAX_ROWS || rows.containsKey(key) ? key : List.of(OTHER, OTHER),
        names ->
            new Counts(
                names.get(0), names.get(1), new LongAdder(), new LongAdder(), new LongAdder()));
  }

  public long total(Function<Counts, LongAdder> counter) {
    return rows.values().stream().map(counter).mapToLong(LongAdder::sum).sum();
  }

  public JsonObject table() {
    return TABLE.of(List.copyOf(rows.values()));
  }
}
