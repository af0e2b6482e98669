package dev.beandeck.connector.unit;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import java.time.Duration;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The options of {@link CacheMXBean#configure}. What is absent stays as it is. */
public record CacheChange(
    Optional<CacheType> type,
    Optional<Integer> size,
    Optional<Expiry> expiry,
    Optional<Boolean> alwaysRefresh,
    Optional<Boolean> refreshOnlyIfNewer,
    Optional<Boolean> disableHits) {

  public static final List<String> OPTIONS =
      List.of(
          "type",
          "size",
          "expiryMs",
          "expiresAt",
          "alwaysRefresh",
          "refreshOnlyIfNewer",
          "disableHits");

  /** The size also sets the capacity of a hash table, which a typing error could make vast. */
  private static final int MAX_SIZE = 10_000_000;

  private static final long MAX_EXPIRY_MS = Duration.ofDays(3650).toMillis();
  private static final String NONE = "none";
  private static final Pattern TIME_OF_DAY = Pattern.compile("([01]\\d|2[0-3])(:[0-5]\\d){1,2}");
  private static final List<String> TYPES =
      Arrays.stream(CacheType.values()).map(CacheType::name).toList();

  /** An age at which entries expire, a time of day at which they all do, or neither. */
  public record Expiry(Optional<Long> afterMs, Optional<LocalTime> dailyAt) {}

  public static CacheChange parse(String encoded) {
    Options options = Options.parse(encoded, OPTIONS.toArray(String[]::new));
    if (options.isEmpty()) {
      throw new Refusal("Give at least one of " + String.join(", ", OPTIONS) + ".");
    }
    return new CacheChange(
        options.oneOf("type", TYPES).map(CacheType::valueOf),
        options.integer("size", 0, MAX_SIZE),
        expiry(options),
        options.bool("alwaysRefresh"),
        options.bool("refreshOnlyIfNewer"),
        options.bool("disableHits"));
  }

  private static Optional<Expiry> expiry(Options options) {
    Optional<String> age = options.text("expiryMs");
    Optional<String> time = options.text("expiresAt");
    if (age.isEmpty() && time.isEmpty()) {
      return Optional.empty();
    }
    var expiry =
        new Expiry(
            age.filter(text -> !text.equals(NONE))
                .flatMap(text -> options.number("expiryMs", 1, MAX_EXPIRY_MS)),
            time.filter(text -> !text.equals(NONE)).map(CacheChange::timeOfDay));
    if (expiry.afterMs().isPresent() && expiry.dailyAt().isPresent()) {
      throw new Refusal("Entries expire by age or at a time of day: give expiryMs or expiresAt.");
    }
    return Optional.of(expiry);
  }

  private static LocalTime timeOfDay(String text) {
    if (!TIME_OF_DAY.matcher(text).matches()) {
      throw new Refusal("The option expiresAt must be HH:MM or HH:MM:SS, not \"" + text + "\".");
    }
    return LocalTime.parse(text);
  }
}
