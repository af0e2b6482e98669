package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.TicketBook;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

final class Tokens implements TokensMXBean {

  private static final List<String> CAPABILITIES = List.of("token.search", "token.revoke");
  private static final int DEFAULT_LIMIT = 50;
  private static final int MAX_LIMIT = 500;

  private final String epoch = Snapshot.newEpoch();
  private final TicketBook tickets = new TicketBook();
  private final Ledger ledger;
  private final Bookkeeper books;
  private final Revoker revoker;
  private final Clock clock;

  Tokens(Ledger ledger, Bookkeeper books, Revoker revoker, Clock clock) {
    this.ledger = ledger;
    this.books = books;
    this.revoker = revoker;
    this.clock = clock;
  }

  @Override
  public String getSnapshot() {
    return Snapshot.begin(epoch, CAPABILITIES)
        .put("store", ledger.store())
        .put("ledgerId", ledger.id())
        .put("issued", books.issuedCount())
        .put("revoked", books.revokedCount())
        .toJson();
  }

  @Override
  public TokenPage search(String encoded) {
    try {
      Options options =
          Options.parse(
              encoded,
              "id",
              "subject",
              "client",
              "status",
              "kind",
              "text",
              "limit",
              "beforeAt",
              "beforeId");
      long now = clock.millis();
      int limit = options.integer("limit", 1, MAX_LIMIT).orElse(DEFAULT_LIMIT);
      List<Entry> found = ledger.find(filterOf(options, now), limit + 1);
      List<TokenView> page =
          found.stream().limit(limit).map(entry -> TokenView.of(entry, now)).toList();
      return new TokenPage(null, page, found.size() > limit);
    } catch (RuntimeException failure) {
      return new TokenPage(Refusal.reasonFor(failure), List.of(), false);
    }
  }

  @Override
  public TokenCount count(String selector) {
    try {
      return revoker.count(selector);
    } catch (RuntimeException failure) {
      return new TokenCount(Refusal.reasonFor(failure), 0, 0);
    }
  }

  @Override
  public Outcome revoke(String selector, String ticket) {
    return tickets.run(ticket, () -> revoker.revoke(selector));
  }

  @Override
  public Settlement settle(String ticket) {
    return tickets.settle(ticket);
  }

  private static Filter filterOf(Options options, long now) {
    return Stream.of(
            options.text("id").map(Filter::id),
            options.text("subject").map(Filter::subject),
            options.text("client").map(Filter::client),
            options.text("text").map(Filter::startingWith),
            constant(options, "kind", Kind.class).map(Filter::kind),
            constant(options, "status", Status.class).map(status -> Filter.status(status, now)),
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
