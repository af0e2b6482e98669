package dev.beandeck.connector.oauth.search;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.ledger.Entry;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.Labels;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.Status;
import dev.beandeck.connector.oauth.ledger.Statuses;
import dev.beandeck.connector.oauth.store.StoreSync;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns a search's options into a page of the ledger. */
public final class TokenSearch {
  private static final int DEFAULT_LIMIT = 50;
  private static final int MAX_LIMIT = 500;

  private TokenSearch() {}

  public static TokenPage run(String encoded, Ledger ledger, StoreSync sync, long now) {
    Options options =
        Options.parse(
            encoded,
            "id",
            "family",
            "subject",
            "subjectType",
            "client",
            "grant",
            "scope",
            "format",
            "status",
            "kind",
            "text",
            "issuedFrom",
            "issuedBefore",
            "limit",
            "beforeAt",
            "beforeId");
    int limit = options.integer("limit", 1, MAX_LIMIT).orElse(DEFAULT_LIMIT);
    sync.catchUpIfDue();
    var statuses = new Statuses(ledger, now);
    Filter filter = filterOf(options, ledger, statuses);
    List<Entry> found = ledger.find(filter, limit + 1);
    if (sync.refresh(found)) {
      found = ledger.find(filter, limit + 1);
    }
    return new TokenPage(
        null,
        found.stream().limit(limit).map(entry -> TokenView.of(entry, statuses)).toList(),
        found.size() > limit);
  }

  private static Filter filterOf(Options options, Ledger ledger, Statuses statuses) {
    return Stream.of(
            options.text("id").map(Filter::id),
            options.text("family").map(Filter::family),
            options.text("subject").map(Filter::subject),
            options
                .oneOf("subjectType", List.of(Entry.USER, Entry.CLIENT))
                .map(Filter::subjectType),
            options.text("client").map(Filter::client),
            options.text("grant").map(Filter::grant),
            options.text("scope").map(ledger::withScope),
            options
                .oneOf("format", List.of("jwt", "opaque"))
                .map(format -> Filter.jwt(format.equals("jwt"))),
            options.text("text").map(ledger::startingWith),
            options.number("issuedFrom", 0, Long.MAX_VALUE).map(Filter::issuedFrom),
            options.number("issuedBefore", 0, Long.MAX_VALUE).map(Filter::issuedBefore),
            constant(options, "kind", Kind.class).map(Filter::kind),
            constant(options, "status", Status.class).map(statuses::having),
            cursor(options))
        .flatMap(Optional::stream)
        .reduce(Filter.ALL, Filter::and);
  }

  private static <E extends Enum<E>> Optional<E> constant(
      Options options, String key, Class<E> type) {
    return options.oneOf(key, Labels.all(type)).map(label -> Labels.parse(type, label));
  }

  private static Optional<Filter> cursor(Options options) {
    Optional<Long> issuedAt = options.number("beforeAt", 0, Long.MAX_VALUE);
    Optional<String> id = options.text("beforeId");
    if (issuedAt.isPresent() != id.isPresent()) {
      throw new Refusal("The options beforeAt and beforeId go together.");
    }
    return issuedAt.map(time -> Filter.before(time, id.orElseThrow()));
  }
}
