package dev.beandeck.connector.oauth;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Selects entries. Each condition is written for both ledgers at once, so that they agree. */
record Filter(String sql, List<Object> arguments, Predicate<Entry> test) {

  static final Filter ALL = new Filter("1 = 1", List.of(), entry -> true);

  static Filter id(String id) {
    return equal("id", Entry::id, id);
  }

  static Filter family(String family) {
    return equal("family", Entry::family, family);
  }

  static Filter subject(String subject) {
    return equal("subject", Entry::subject, subject);
  }

  /** Under client credentials the subject is a client id, which may equal a username. */
  static Filter user(String username) {
    return subject(username).and(equal("subject_type", Entry::subjectType, Entry.USER));
  }

  static Filter client(String client) {
    return equal("client", Entry::client, client);
  }

  static Filter kind(Kind kind) {
    return equal("kind", entry -> Labels.of(entry.kind()), Labels.of(kind));
  }

  static Filter status(Status status, long now) {
    Predicate<Entry> test = entry -> entry.statusAt(now) == status;
    return switch (status) {
      case ACTIVE ->
          new Filter(
              "status = 'active' AND (expires_at IS NULL OR expires_at > ?)", List.of(now), test);
      case EXPIRED -> new Filter("status = 'active' AND expires_at <= ?", List.of(now), test);
      default -> new Filter("status = ?", List.of(Labels.of(status)), test);
    };
  }

  static Filter startingWith(String text) {
    String pattern = text.replaceAll("[!%_]", "!$0") + "%";
    return new Filter(
        "(id LIKE ? ESCAPE '!' OR subject LIKE ? ESCAPE '!' OR client LIKE ? ESCAPE '!')",
        List.of(pattern, pattern, pattern),
        entry ->
            Stream.of(entry.id(), entry.subject(), entry.client())
                .anyMatch(value -> value.startsWith(text)));
  }

  /** What follows a row when the newest come first. */
  static Filter before(long issuedAt, String id) {
    return new Filter(
        "issued_at <= ? AND (issued_at < ? OR id < ?)",
        List.of(issuedAt, issuedAt, id),
        entry ->
            entry.issuedAt() < issuedAt
                || (entry.issuedAt() == issuedAt && entry.id().compareTo(id) < 0));
  }

  Filter and(Filter other) {
    List<Object> both = Stream.concat(arguments.stream(), other.arguments.stream()).toList();
    return new Filter(sql + " AND " + other.sql, both, test.and(other.test));
  }

  private static Filter equal(String column, Function<Entry, String> field, String value) {
    return new Filter(column + " = ?", List.of(value), entry -> value.equals(field.apply(entry)));
  }
}
