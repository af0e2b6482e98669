package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;

/**
 * Notices when the store cannot deserialize what it has written. It reports only the class at
 * fault, because the exception's message may quote a token.
 */
final class UnreadableAuthorizations {

  private record Fault(String className, long failures, long lastAt) {}

  private static final String UNKNOWN_CLASS = "";
  private static final int MAX_FAULTS = 20;
  private static final int MAX_SAMPLED_KINDS = 1_000;
  private static final long SAMPLE_EVERY_MS = 60_000;

  /** How Spring Security's allow list, Jackson 2 and Jackson 3 name the class. */
  private static final Pattern CLASS_IN_MESSAGE =
      Pattern.compile(
          "(?:The class with |Could not resolve type id '|Cannot construct instance of `|\\(class )((?:[\\w$]+\\.)+[\\w$]+)");

  private final Map<String, Fault> faults = new ConcurrentHashMap<>();
  private final Map<List<Object>, Long> sampledAt = new ConcurrentHashMap<>();
  private final Clock clock;

  UnreadableAuthorizations(Clock clock) {
    this.clock = clock;
  }

  /** Runs one of the store's operations, and passes its failure on unchanged. */
  <T> T watch(Supplier<T> operation) {
    try {
      return operation.get();
    } catch (RuntimeException failure) {
      classBehind(failure).ifPresent(this::count);
      throw failure;
    }
  }

  /** True once a minute for each client and grant, as a JWT may never be looked up. */
  boolean isDueForReadBack(OAuth2Authorization saved) {
    List<Object> kind =
        List.of(
            saved.getRegisteredClientId(),
            saved.getAuthorizationGrantType(),
            saved.getAccessToken() != null);
    long now = clock.millis();
    if (now - sampledAt.getOrDefault(kind, 0L) < SAMPLE_EVERY_MS) {
      return false;
    }
    if (sampledAt.size() >= MAX_SAMPLED_KINDS) {
      sampledAt.values().removeIf(at -> now - at >= SAMPLE_EVERY_MS);
      return false;
    }
    sampledAt.put(kind, now);
    return true;
  }

  JsonObject describe() {
    long now = clock.millis();
    return new Table<Fault>()
        .column(
            "className",
            fault -> fault.className().equals(UNKNOWN_CLASS) ? null : fault.className())
        .column("failures", Fault::failures)
        .column("ageMs", fault -> now - fault.lastAt())
        .of(List.copyOf(faults.values()));
  }

  private void count(String className) {
    String key =
        faults.size() < MAX_FAULTS || faults.containsKey(className) ? className : UNKNOWN_CLASS;
    faults.compute(
        key,
        (name, earlier) ->
            new Fault(name, earlier == null ? 1 : earlier.failures() + 1, clock.millis()));
  }

  /** Empty for any other failure, such as that of the database. */
  private static Optional<String> classBehind(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(10)
        .filter(
            cause ->
                cause.getClass().getName().contains(".jackson.")
                    || String.valueOf(cause.getMessage()).contains("is not in the allowlist"))
        .findFirst()
        .map(cause -> CLASS_IN_MESSAGE.matcher(String.valueOf(cause.getMessage())))
        .map(message -> message.find() ? message.group(1) : UNKNOWN_CLASS);
  }
}
