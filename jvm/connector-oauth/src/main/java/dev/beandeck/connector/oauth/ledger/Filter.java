package dev.beandeck.connector.oauth.ledger;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.util.function.SingletonSupplier;

/** Selects entries. Each condition is written for both ledgers at once, so that they agree. */
public record Filter(String sql, List<Object> arguments, Predicate<Entry> test) {

  public static final Filter ALL = new Filter("1 = 1", List.of(), entry -> true);
  private static final int BATCH = 5_000;

  public static Filter id(String id) {
    return equal("id", Entry::id, id);
  }

  public static Filter family(String family) {
    return equal("family", Entry::family, family);
  }

  public static Filter subject(String subject) {
    return equal("subject", Entry::subject, subject);
  }

  /** Under client credentials the subject is a client id, which may equal a username. */
  public static Filter user(String username) {
    return subject(username).and(subjectType(Entry.USER));
  }

  public static Filter subjectType(String type) {
    return equal("subject_type", Entry::subjectType, type);
  }

  public static Filter ids(List<String> ids) {
    return among("id", Entry::id, ids);
  }

  public static Filter families(List<String> families) {
    return among("family", Entry::family, families);
  }

  /** These entries, and all of each family in which one of them could yield more tokens. */
  public Filter withDescendants(Ledger ledger) {
    Filter origins =
        and(
            new Filter(
                "kind IN ('refresh', 'code', 'device_code')",
                List.of(),
                entry -> entry.kind().yieldsMoreTokens()));
    Supplier<Set<String>> families =
        SingletonSupplier.of(
            () ->
                ledger.find(origins, Integer.MAX_VALUE).stream()
                    .map(Entry::family)
                    .collect(Collectors.toSet()));
    return new Filter(
        "(%s OR family IN (SELECT family FROM beandeck_token WHERE %s))"
            .formatted(sql, origins.sql),
        argumentsWith(origins),
        test.or(entry -> families.get().contains(entry.family())));
  }

  /** Splits values into lists that a database takes as one array. */
  public static List<List<String>> batches(List<String> values) {
    return IntStream.iterate(0, from -> from < values.size(), from -> from + BATCH)
        .mapToObj(from -> values.subList(from, Math.min(from + BATCH, values.size())))
        .toList();
  }

  public static Filter grant(String grant) {
    return equal("grant_type", Entry::grant, grant);
  }

  public static Filter scope(String scope) {
    return new Filter(
        "concat(' ', scopes, ' ') LIKE ? ESCAPE '!'",
        List.of("% " + literally(scope) + " %"),
        entry -> entry.scopes().contains(scope));
  }

  public static Filter jwt(boolean wanted) {
    return new Filter(
        wanted ? "signed_hash IS NOT NULL" : "signed_hash IS NULL",
        List.of(),
        entry -> entry.isJwt() == wanted);
  }

  public static Filter issuedFrom(long time) {
    return new Filter("issued_at >= ?", List.of(time), entry -> entry.issuedAt() >= time);
  }

  public static Filter issuedBefore(long time) {
    return new Filter("issued_at < ?", List.of(time), entry -> entry.issuedAt() < time);
  }

  public static Filter unexpiredAt(long time) {
    return new Filter(
        "(expires_at IS NULL OR expires_at > ?)", List.of(time), entry -> !entry.expiredBy(time));
  }

  /** As {@link Entry#isAcceptedAt}. */
  public static Filter acceptedAt(long now) {
    Filter active = status(Status.ACTIVE, now);
    return unexpiredAt(now - Entry.CLOCK_SKEW_MS)
        .and(
            new Filter(
                "(signed_hash IS NOT NULL AND status <> 'revoked' OR " + active.sql + ")",
                active.arguments,
                entry -> entry.isAcceptedAt(now)));
  }

  public static Filter client(String client) {
    return equal("client", Entry::client, client);
  }

  public static Filter kind(Kind kind) {
    return equal("kind", entry -> Labels.of(entry.kind()), Labels.of(kind));
  }

  public static Filter status(Status status, long now) {
    Predicate<Entry> test = entry -> entry.statusAt(now) == status;
    return switch (status) {
      case ACTIVE ->
          new Filter(
              "status = 'active' AND (expires_at IS NULL OR expires_at > ?)", List.of(now), test);
      case EXPIRED -> new Filter("status = 'active' AND expires_at <= ?", List.of(now), test);
      default -> new Filter("status = ?", List.of(Labels.of(status)), test);
    };
  }

  /** The start of an id, a subject or a client, in any letter case. No index serves it. */
  public static Filter startingWith(String text) {
    String pattern = literally(text) + "%";
    return new Filter(
        "(id ILIKE ? ESCAPE '!' OR subject ILIKE ? ESCAPE '!' OR client ILIKE ? ESCAPE '!')",
        List.of(pattern, pattern, pattern),
        entry ->
            Stream.of(entry.id(), entry.subject(), entry.client())
                .anyMatch(value -> value.regionMatches(true, 0, text, 0, text.length())));
  }

  /** The same, given the spellings of the text that subjects and clients start with. */
  static Filter startingWith(String text, List<String> subjects, List<String> clients) {
    String sql =
        "id LIKE ? ESCAPE '!'"
            + " OR subject LIKE ? ESCAPE '!'".repeat(subjects.size())
            + " OR client LIKE ? ESCAPE '!'".repeat(clients.size());
    List<Object> patterns =
        Stream.of(List.of(text.toLowerCase(Locale.ROOT)), subjects, clients)
            .flatMap(List::stream)
            .<Object>map(prefix -> literally(prefix) + "%")
            .toList();
    return new Filter("(" + sql + ")", patterns, startingWith(text).test);
  }

  /** What follows a row when the newest come first. */
  public static Filter before(long issuedAt, String id) {
    return new Filter(
        "issued_at <= ? AND (issued_at < ? OR id < ?)",
        List.of(issuedAt, issuedAt, id),
        entry ->
            entry.issuedAt() < issuedAt
                || (entry.issuedAt() == issuedAt && entry.id().compareTo(id) < 0));
  }

  public Filter and(Filter other) {
    return new Filter(sql + " AND " + other.sql, argumentsWith(other), test.and(other.test));
  }

  public Filter or(Filter other) {
    return new Filter(
        "(" + sql + " OR " + other.sql + ")", argumentsWith(other), test.or(other.test));
  }

  public Filter negate() {
    return new Filter("NOT (" + sql + ")", arguments, test.negate());
  }

  private List<Object> argumentsWith(Filter other) {
    return Stream.concat(arguments.stream(), other.arguments.stream()).toList();
  }

  private static Filter among(String column, Function<Entry, String> field, List<String> values) {
    Set<String> wanted = Set.copyOf(values);
    Object any = values.toArray(String[]::new);
    return new Filter(
        column + " = ANY(?)", List.of(any), entry -> wanted.contains(field.apply(entry)));
  }

  private static String literally(String text) {
    return text.replaceAll("[!%_]", "!$0");
  }

  private static Filter equal(String column, Function<Entry, String> field, String value) {
    return new Filter(column + " = ?", List.of(value), entry -> value.equals(field.apply(entry)));
  }
}
