package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Resolves a selector to tokens, and ends them. */
final class Revoker {

  private static final List<String> SELECTORS = List.of("id", "user", "client");

  /**
   * @param matched what the selector names
   * @param reach the same, and what goes with it
   * @param wholeFamilies whether tokens that join a family during the revocation go too
   */
  private record Selection(
      Filter matched, Filter reach, boolean wholeFamilies, boolean unknownId) {}

  private final Ledger ledger;
  private final Bookkeeper books;
  private final WatchedStore store;
  private final Clock clock;

  Revoker(Ledger ledger, Bookkeeper books, WatchedStore store, Clock clock) {
    this.ledger = ledger;
    this.books = books;
    this.store = store;
    this.clock = clock;
  }

  TokenCount count(String selector) {
    Selection selection = select(selector);
    return new TokenCount(
        null, ledger.count(selection.matched()), ledger.count(activeIn(selection)));
  }

  Outcome revoke(String selector) {
    Selection selection = select(selector);
    if (selection.unknownId()) {
      throw new Refusal("No token has that id.");
    }
    List<Entry> tokens = ledger.find(activeIn(selection), Integer.MAX_VALUE);
    if (tokens.isEmpty()) {
      return Outcome.applied(0, "No matching token was active.");
    }
    books.revoke(tokens);

    // The tokens are dead from here on, so what fails now is only worth a remark.
    Set<String> ids = tokens.stream().map(Entry::id).collect(Collectors.toSet());
    int unwritten = 0;
    for (String family : tokens.stream().map(Entry::family).distinct().toList()) {
      try {
        store.invalidate(family, id -> selection.wholeFamilies() || ids.contains(id));
      } catch (RuntimeException unreadable) {
        unwritten++;
      }
    }
    return Outcome.applied(tokens.size(), unwritten == 0 ? null : remarkOn(unwritten));
  }

  private static String remarkOn(int unwritten) {
    return "The server's own store could not be updated for "
        + unwritten
        + " of the authorizations. Their revocation holds only while the connector runs.";
  }

  private Filter activeIn(Selection selection) {
    return selection.reach().and(Filter.status(Status.ACTIVE, clock.millis()));
  }

  private Selection select(String selector) {
    Options options = Options.parse(selector, SELECTORS.toArray(String[]::new));
    List<String> given = SELECTORS.stream().filter(key -> options.text(key).isPresent()).toList();
    if (given.size() != 1) {
      throw new Refusal("A selector is exactly one of id, user and client.");
    }
    String key = given.get(0);
    String value = options.text(key).orElseThrow();
    if (value.isBlank()) {
      throw new Refusal("The selector's " + key + " is empty.");
    }
    if (key.equals("id")) {
      return selectToken(Filter.id(value));
    }
    Filter owner = key.equals("user") ? Filter.user(value) : Filter.client(value);
    return new Selection(owner, owner, true, false);
  }

  private Selection selectToken(Filter byId) {
    Optional<Entry> token = ledger.find(byId, 1).stream().findAny();
    return token
        .filter(entry -> entry.kind().yieldsMoreTokens() && entry.status() != Status.USED)
        .map(entry -> new Selection(byId, Filter.family(entry.family()), true, false))
        .orElse(new Selection(byId, byId, false, token.isEmpty()));
  }
}
