package dev.beandeck.connector.oauth.revocation;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Exchanges;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.ledger.Sweep;
import java.util.List;
import java.util.Optional;

/**
 * Which tokens a revocation applies to.
 *
 * @param matched the tokens that it names, whatever their status
 * @param affected those tokens, and the tokens that are revoked with them
 * @param cutoff the scope in which it also ends the tokens that the ledger does not know
 * @param sweep makes it apply before its tokens are marked; present if they may be many
 * @param time what was issued, or signed in, before this is ended
 */
record Selector(
    String key,
    String value,
    Filter matched,
    Filter affected,
    Optional<String> cutoff,
    Optional<Sweep> sweep,
    long time,
    boolean withdrawsConsent,
    boolean endsSessions) {
  private static final List<String> KEYS = List.of("id", "family", "user", "client", "before");

  static Selector parse(String encoded, Ledger ledger, long now) {
    Options options =
        Options.parse(encoded, "id", "family", "user", "client", "before", "consent", "sessions");
    List<String> given = KEYS.stream().filter(key -> options.text(key).isPresent()).toList();
    if (given.size() != 1) {
      throw new Refusal("A selector is exactly one of " + String.join(", ", KEYS) + ".");
    }
    String key = given.get(0);
    String value = options.text(key).orElseThrow();
    if (value.isBlank()) {
      throw new Refusal("The selector's " + key + " is empty.");
    }
    // Includes the current millisecond. A later time would revoke tokens not yet issued.
    long time =
        Math.min(now + 1, options.number("before", 0, Long.MAX_VALUE).orElse(Long.MAX_VALUE));
    Filter matched =
        switch (key) {
          case "id" -> Filter.id(value);
          case "family" -> Filter.family(value);
          case "user" -> Filter.user(value);
          case "client" -> Filter.client(value);
          default -> Filter.issuedBefore(time);
        };
    Optional<String> cutoff =
        switch (key) {
          case "user" -> Optional.of(Cutoffs.tokensOfUser(value));
          case "client" -> Optional.of(Cutoffs.tokensOfClient(value));
          case "before" -> Optional.of(Cutoffs.ALL_TOKENS);
          default -> Optional.empty();
        };
    Optional<Sweep> sweep =
        switch (key) {
          case "client" -> Optional.of(new Sweep(value, time));
          case "before" -> Optional.of(new Sweep(null, time));
          default -> Optional.empty();
        };
    Filter affected =
        switch (key) {
          case "id" -> affectedByToken(matched, ledger);
          case "before" -> matched.withDescendants(ledger);
          default -> matched;
        };
    return new Selector(
        key,
        value,
        matched,
        affected,
        cutoff,
        sweep,
        time,
        options.flag("consent"),
        options.flag("sessions"));
  }

  /** The tokens that were exchanged from the selected ones, whatever has become of those. */
  List<String> exchangedTokens(Ledger ledger) {
    Exchanges exchanges = ledger.exchanges();
    // A user's need no lookup, since an exchange keeps the subject.
    return switch (key) {
      case "id" ->
          exchanges.tokensFrom(
              exchanges.find(
                  Exchanges.Key.SOURCE,
                  ledger.find(affected, Integer.MAX_VALUE).stream().map(Entry::id).toList()));
      case "family" ->
          exchanges.tokensFrom(exchanges.find(Exchanges.Key.SOURCE_FAMILY, List.of(value)));
      default -> sweep.map(covering -> covering.exchangedTokens(exchanges)).orElse(List.of());
    };
  }

  private static Filter affectedByToken(Filter byId, Ledger ledger) {
    return ledger.find(byId, 1).stream()
        .filter(entry -> entry.kind().yieldsMoreTokens() && entry.status() != Status.USED)
        .map(entry -> Filter.family(entry.family()))
        .findAny()
        .orElse(byId);
  }
}
