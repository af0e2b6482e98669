package dev.beandeck.connector.unit;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The options of {@link CacheMXBean#configure}. What is absent stays as it is. */
public record CacheChange(
    Optional<CacheType> type, Optional<Integer> size, Optional<Expiry> expiry) {

  /** The size also sets the capacity of a hash table, which a typing error could make vast. */
  private static final int MAX_SIZE = 10_000_000;

  private static final long MAX_EXPIRY_MS = Duration.ofDays(3650).toMillis();
  private static final List<String> TYPES =
      Arrays.stream(CacheType.values()).map(CacheType::name).toList();

  /** An age at which entries expire, or none. */
  public record Expiry(Optional<Long> afterMs) {}

  public static CacheChange parse(String encoded) {
    Options options = Options.parse(encoded, "type", "size", "expiryMs");
    if (options.isEmpty()) {
      throw new Refusal("Give at least one of type, size and expiryMs.");
    }
    return new CacheChange(
        options.oneOf("type", TYPES).map(CacheType::valueOf),
        options.integer("size", 0, MAX_SIZE),
        options.text("expiryMs").map(text -> expiry(options, text)));
  }

  private static Expiry expiry(Options options, String text) {
    return new Expiry(
        text.equals("none") ? Optional.empty() : options.number("expiryMs", 1, MAX_EXPIRY_MS));
  }
}
