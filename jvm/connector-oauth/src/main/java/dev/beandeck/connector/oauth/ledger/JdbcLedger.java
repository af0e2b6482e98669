package dev.beandeck.connector.oauth.ledger;

import dev.beandeck.connector.Refusal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.RecoverableDataAccessException;
import org.springframework.dao.TransientDataAccessException;

/** The ledger in the application's own database, shared by all its nodes. */
public final class JdbcLedger implements Ledger {
  private static final Set<String> SUPPORTED = Set.of("PostgreSQL", "H2");
  private static final int ATTEMPTS = 30;
  private static final String COLUMNS =
      "id, kind, family, subject, subject_type, client, grant_type, scopes, signed_hash, issued_at, expires_at, status";

  private final Sql sql;
  private final String id;

  /**
   * Waits out a database that is briefly away: a node that fell back to memory would stay there.
   */
  public static JdbcLedger open(Sql sql) {
    for (int attempt = 1; ; attempt++) {
      try {
        return new JdbcLedger(sql);
      } catch (TransientDataAccessException
          | RecoverableDataAccessException
          | DataAccessResourceFailureException away) {
        if (attempt == ATTEMPTS) {
          throw away;
        }
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      }
    }
  }

  private JdbcLedger(Sql sql) {
    String product = sql.product();
    if (!SUPPORTED.contains(product)) {
      throw new Refusal(product + " is not supported");
    }
    this.sql = sql;
    this.id = LedgerSchema.migrate(sql);
  }

  @Override
  public String store() {
    return "jdbc";
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public void add(Entry entry, String claims) {
    sql.insert(
        "INSERT INTO beandeck_token ("
            + COLUMNS
            + ", claims) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        entry.id(),
        Labels.of(entry.kind()),
        entry.family(),
        entry.subject(),
        entry.subjectType(),
        entry.client(),
        entry.grant(),
        String.join(" ", entry.scopes()),
        entry.signedHash(),
        entry.issuedAt(),
        entry.expiresAt(),
        Labels.of(entry.status()),
        claims);
  }

  @Override
  public void update(Entry entry) {
    sql.update(
        "UPDATE beandeck_token SET subject = ?, subject_type = ?, scopes = ?, status = ? WHERE id = ? AND status <> 'revoked'",
        entry.subject(),
        entry.subjectType(),
        String.join(" ", entry.scopes()),
        Labels.of(entry.status()),
        entry.id());
  }

  /** In batches, so that a large revocation keeps no token request waiting for all of it. */
  @Override
  public List<Entry> revoke(List<Entry> entries) {
    Set<String> changed = new HashSet<>();
    for (List<String> ids : Filter.batches(entries.stream().map(Entry::id).toList())) {
      changed.addAll(sql.atomically(held -> revoke(ids, held)));
    }
    return entries.stream().filter(entry -> changed.contains(entry.id())).toList();
  }

  /** The lock on the header's row makes revocations commit in the order of their revisions. */
  private static List<String> revoke(List<String> ids, Sql held) {
    held.update("UPDATE beandeck_ledger SET revision = revision + 1");
    long revision = held.number("SELECT revision FROM beandeck_ledger");
    held.update(
        "UPDATE beandeck_token SET status = 'revoked', revision = ? WHERE id = ANY(?) AND status <> 'revoked'",
        revision,
        ids.toArray(String[]::new));
    return held.query(
        "SELECT id FROM beandeck_token WHERE revision = ?", row -> row.getString(1), revision);
  }

  @Override
  public long revision() {
    return sql.number("SELECT revision FROM beandeck_ledger");
  }

  @Override
  public List<Entry> revokedAfter(long revision, Filter filter) {
    return select(COLUMNS, filter, "AND revision > " + revision, JdbcLedger::read);
  }

  @Override
  public List<Entry> family(String family) {
    return select(COLUMNS, Filter.family(family), "", JdbcLedger::read);
  }

  @Override
  public List<Entry> find(Filter filter, int limit) {
    return select(
        COLUMNS, filter, "ORDER BY issued_at DESC, id DESC LIMIT " + limit, JdbcLedger::read);
  }

  @Override
  public Optional<String> claimsOf(String id) {
    return select("claims", Filter.id(id), "AND claims IS NOT NULL", row -> row.getString(1))
        .stream()
        .findAny();
  }

  @Override
  public long count(Filter filter) {
    return select("count(*)", filter, "", row -> row.getLong(1)).get(0);
  }

  @Override
  public List<Tally> tally(Filter filter) {
    return select(
        "client, grant_type, count(*)",
        filter,
        "GROUP BY client, grant_type",
        row -> new Tally(row.getString(1), row.getString(2), row.getLong(3)));
  }

  @Override
  public List<Holder> holders(Filter filter) {
    return select(
        "DISTINCT subject, client",
        filter.and(Filter.subjectType(Entry.USER)),
        "",
        row -> new Holder(row.getString(1), row.getString(2)));
  }

  @Override
  public void cutOff(String scope, long time) {
    if (!sql.insert("INSERT INTO beandeck_cutoff VALUES (?, ?)", scope, time)) {
      sql.update(
          "UPDATE beandeck_cutoff SET cut_at = ? WHERE scope = ? AND cut_at < ?",
          time,
          scope,
          time);
    }
  }

  @Override
  public long cutoffOf(List<String> scopes) {
    Object any = scopes.toArray(String[]::new);
    return sql.number(
        "SELECT coalesce(max(cut_at), 0) FROM beandeck_cutoff WHERE scope = ANY(?)", any);
  }

  @Override
  public void purgeExpiredBy(long time) {
    sql.update("DELETE FROM beandeck_token WHERE expires_at <= ?", time);
  }

  private <T> List<T> select(String columns, Filter filter, String rest, Sql.Reader<T> reader) {
    String query =
        "SELECT %s FROM beandeck_token WHERE %s %s".formatted(columns, filter.sql(), rest);
    return sql.query(query, reader, filter.arguments().toArray());
  }

  private static Entry read(ResultSet row) throws SQLException {
    String scopes = row.getString("scopes");
    return new Entry(
        row.getString("id"),
        Labels.parse(Kind.class, row.getString("kind")),
        row.getString("family"),
        row.getString("subject"),
        row.getString("subject_type"),
        row.getString("client"),
        row.getString("grant_type"),
        scopes.isEmpty() ? List.of() : List.of(scopes.split(" ")),
        row.getString("signed_hash"),
        row.getLong("issued_at"),
        row.getObject("expires_at", Long.class),
        Labels.parse(Status.class, row.getString("status")));
  }
}
