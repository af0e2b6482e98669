package dev.beandeck.connector.oauth.ledger;

import java.util.Optional;

/**
 * The statuses of a ledger's tokens at one moment. A token that an unfinished {@link Sweep} covers
 * is revoked, although its row does not say so yet.
 */
public final class Statuses {

  private final Optional<Filter> swept;
  private final long now;

  public Statuses(Ledger ledger, long now) {
    this.now = now;
    this.swept =
        ledger.sweepsBegunBefore(Long.MAX_VALUE).stream()
            .map(Sweep::covered)
            .reduce(Filter::or)
            .map(covered -> covered.and(Filter.acceptedAt(now)));
  }

  public Status of(Entry entry) {
    return swept.filter(covered -> covered.test().test(entry)).isPresent()
        ? Status.REVOKED
        : entry.statusAt(now);
  }

  public Filter having(Status status) {
    Filter marked = Filter.status(status, now);
    return status == Status.REVOKED ? swept.map(marked::or).orElse(marked) : unlessSwept(marked);
  }

  /** The tokens that anyone would still take. */
  public Filter accepted() {
    return unlessSwept(Filter.acceptedAt(now));
  }

  private Filter unlessSwept(Filter filter) {
    return swept.map(covered -> filter.and(covered.negate())).orElse(filter);
  }
}
