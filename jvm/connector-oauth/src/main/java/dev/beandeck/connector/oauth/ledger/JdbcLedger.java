package dev.beandeck.connector.oauth.ledger;

import static java.util.stream.Collectors.toMap;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.ledger.Ledger.Denial;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.RecoverableDataAccessException;
import org.springframework.dao.TransientDataAccessException;

/** The ledger in the application's own database, shared by all its nodes. */
public final class JdbcLedger implements Ledger {
  private static final int EXCHANGES_WITHOUT_A_TABLE = 50_000;
  private static final int ATTEMPTS = 30;
  private static final Duration MAX_WAIT_FOR_PREVIOUS_COMMIT = Duration.ofMillis(50);
  private static final String COLUMNS_WITHOUT_STATUS =
      "id, kind, family, subject, subject_type, client, grant_type, scopes, signed_hash, issued_at, expires_at";
  private static final String COLUMNS = COLUMNS_WITHOUT_STATUS + ", status";
  private static final String NEWEST_FIRST = "ORDER BY issued_at DESC, id DESC";
  private static final String INTO = "INSERT INTO beandeck_token (" + COLUMNS + ", claims) ";
  private static final String VALUES = "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";
  private static final String INSERT = INTO + "VALUES (" + VALUES + ")";
  private static final String INSERT_FIRST =
      INTO
          + "SELECT "
          + VALUES
          + " WHERE NOT EXISTS (SELECT 1 FROM beandeck_token WHERE family = ?)";

  /** One statement, so that a lookup needs no second round trip for sweeps, which are rare. */
  private static final String FAMILY =
      """
      SELECT %s,
        CASE WHEN t.status = 'active' AND EXISTS (
          SELECT 1 FROM beandeck_sweep s
          WHERE t.issued_at < s.issued_before AND (s.client IS NULL OR s.client = t.client))
        THEN 'revoked' ELSE t.status END AS status
      FROM beandeck_token t WHERE family = ?
      """
          .formatted(COLUMNS_WITHOUT_STATUS);

  private final Sql sql;
  private final GroupCommit firstEntries;
  private final Dialect dialect;
  private final LedgerSchema.Header header;
  private final ScopeIndex scopes;
  private final Exchanges exchanges;

  /** Throws a {@link Refusal} for a database that cannot hold a ledger. */
  public static boolean existsIn(Sql sql) {
    Dialect.of(sql.product());
    return sql.hasTable("beandeck_ledger");
  }

  /**
   * Retries while the database is unavailable: a node that fell back to memory would stay there.
   */
  public static JdbcLedger open(Sql sql) {
    for (int attempt = 1; ; attempt++) {
      try {
        return new JdbcLedger(sql);
      } catch (TransientDataAccessException
          | RecoverableDataAccessException
          | DataAccessResourceFailureException unavailable) {
        if (attempt == ATTEMPTS) {
          throw unavailable;
        }
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
      }
    }
  }

  private JdbcLedger(Sql database) {
    dialect = Dialect.of(database.product());
    sql = database.in(dialect);
    firstEntries =
        new GroupCommit(
            sql, dialect.isMysqlFamily() ? INSERT : INSERT_FIRST, MAX_WAIT_FOR_PREVIOUS_COMMIT);
    header = new LedgerSchema(dialect).migrate(sql);
    scopes = new ScopeIndex(sql, dialect);
    exchanges =
        header.upgradeFailure() == null
            ? new JdbcExchanges(sql)
            : new MemoryExchanges(EXCHANGES_WITHOUT_A_TABLE);
  }

  @Override
  public String store() {
    return "jdbc";
  }

  @Override
  public String id() {
    return header.id();
  }

  @Override
  public Exchanges exchanges() {
    return exchanges;
  }

  @Override
  public Optional<String> upgradeFailure() {
    return Optional.ofNullable(header.upgradeFailure());
  }

  @Override
  public void add(Entry entry, String claims) {
    sql.insert(INSERT, valuesOf(entry, claims).toArray());
  }

  @Override
  public boolean addRevoked(Entry entry, String claims) {
    try {
      return sql.atomically(
          transaction -> {
            // The header is locked before any entry, as in every revocation.
            long revision = nextRevision(transaction);
            transaction.update(INSERT, valuesOf(entry.with(Status.ACTIVE), claims).toArray());
            return !revoke(List.of(entry.id()), revision, transaction).isEmpty();
          });
    } catch (DuplicateKeyException known) {
      return false;
    }
  }

  @Override
  public boolean addAsFirst(Entry entry, String claims) {
    if (dialect.isMysqlFamily()) {
      // Within the INSERT, InnoDB would lock a gap for this check, and concurrent requests
      // deadlock.
      return count(Filter.family(entry.family())) == 0
          && firstEntries.insert(valuesOf(entry, claims).toArray());
    }
    return firstEntries.insert(
        Stream.concat(valuesOf(entry, claims), Stream.of(entry.family())).toArray());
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
      changed.addAll(
          sql.atomically(transaction -> revoke(ids, nextRevision(transaction), transaction)));
    }
    return entries.stream().filter(entry -> changed.contains(entry.id())).toList();
  }

  /** The lock on the header's row makes revocations commit in the order of their revisions. */
  private static long nextRevision(Sql transaction) {
    transaction.update("UPDATE beandeck_ledger SET revision = revision + 1");
    return transaction.number("SELECT revision FROM beandeck_ledger");
  }

  private List<String> revoke(List<String> ids, long revision, Sql transaction) {
    // InnoDB locks every row that it reads, so it must not choose to scan.
    String byKey = dialect.isMysqlFamily() ? " FORCE INDEX (PRIMARY)" : "";
    transaction.update(
        "UPDATE beandeck_token"
            + byKey
            + " SET status = 'revoked', revision = ? WHERE id = ANY(?) AND status <> 'revoked'",
        revision,
        ids.toArray(String[]::new));
    return transaction.query(
        "SELECT id FROM beandeck_token WHERE revision = ?", row -> row.getString(1), revision);
  }

  @Override
  public long revision() {
    return sql.number("SELECT revision FROM beandeck_ledger");
  }

  /** Reads sweeps first, so that a token marked meanwhile is found by the second query. */
  @Override
  public List<Denial> denialsAfter(long revision, Filter filter) {
    List<Denial> denials = new ArrayList<>();
    for (Sweep sweep : sweepsWhere("revision > ?", revision)) {
      denials.addAll(denials(sweep.covered().and(filter), "AND status <> 'revoked'"));
    }
    denials.addAll(denials(filter, "AND revision > " + revision));
    return denials;
  }

  @Override
  public void begin(Sweep sweep, long now) {
    sql.atomically(
        transaction ->
            transaction.update(
                "INSERT INTO beandeck_sweep (revision, client, issued_before, begun_at) VALUES (?, ?, ?, ?)",
                nextRevision(transaction),
                sweep.client(),
                sweep.issuedBefore(),
                now));
  }

  @Override
  public void end(Sweep sweep) {
    sql.update(
        "DELETE FROM beandeck_sweep WHERE coalesce(client, '') = ? AND issued_before = ?",
        Objects.requireNonNullElse(sweep.client(), ""),
        sweep.issuedBefore());
  }

  @Override
  public List<Sweep> sweepsBegunBefore(long time) {
    return sweepsWhere("begun_at < ?", time);
  }

  @Override
  public List<Entry> family(String family) {
    return sql.query(FAMILY, JdbcLedger::read, family);
  }

  @Override
  public Map<String, Long> lastIssues(List<String> families) {
    return Filter.batches(families).stream()
        .flatMap(
            batch ->
                select(
                    "family, max(issued_at)",
                    Filter.families(batch),
                    "GROUP BY family",
                    row -> Map.entry(row.getString(1), row.getLong(2)))
                    .stream())
        .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /**
   * With the limit as an argument PostgreSQL goes on planning for each search's own values. A plan
   * for an average value would read the whole ledger in order to find a rare one.
   */
  @Override
  public List<Entry> find(Filter filter, int limit) {
    if (!dialect.isMysqlFamily()) {
      return select(COLUMNS, filter, NEWEST_FIRST + " LIMIT ?", JdbcLedger::read, limit);
    }
    // InnoDB would read the row of every match in order to sort them. The ids are in its indexes.
    String query =
        "SELECT %1$s FROM beandeck_token JOIN (SELECT id FROM beandeck_token WHERE %2$s %3$s LIMIT %4$d) page USING (id) %3$s"
            .formatted(COLUMNS, filter.sql(), NEWEST_FIRST, limit);
    return sql.query(query, JdbcLedger::read, filter.arguments().toArray());
  }

  @Override
  public Filter withScope(String scope) {
    return scopes.filterFor(scope);
  }

  @Override
  public Filter startingWith(String text) {
    if (dialect == Dialect.H2) {
      return Filter.startingWith(text);
    }
    return spellingsIn("subject", text)
        .flatMap(
            subjects ->
                spellingsIn("client", text)
                    .map(clients -> Filter.startingWith(text, subjects, clients)))
        .orElseGet(() -> Filter.startingWith(text));
  }

  private Optional<List<String>> spellingsIn(String column, String text) {
    String ceiling =
        "SELECT %1$s FROM beandeck_token WHERE %1$s >= ? ORDER BY %1$s LIMIT 1".formatted(column);
    return Spellings.of(
        text, from -> sql.query(ceiling, row -> row.getString(1), from).stream().findAny());
  }

  @Override
  public void buildSearchIndexes() {
    scopes.build();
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
  public List<GroupCount> countByClientAndGrant(Filter filter) {
    return select(
        "client, grant_type, count(*)",
        filter,
        "GROUP BY client, grant_type",
        row -> new GroupCount(row.getString(1), row.getString(2), row.getLong(3)));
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
    sql.deleteExpired("beandeck_token", "id", time);
    exchanges.purgeExpiredBy(time);
  }

  private List<Sweep> sweepsWhere(String condition, long value) {
    return sql.query(
        "SELECT client, issued_before FROM beandeck_sweep WHERE " + condition,
        row -> new Sweep(row.getString(1), row.getLong(2)),
        value);
  }

  private List<Denial> denials(Filter filter, String rest) {
    return select(
        "signed_hash, expires_at",
        filter,
        rest,
        row -> new Denial(row.getString(1), row.getObject(2, Long.class)));
  }

  private <T> List<T> select(
      String columns, Filter filter, String rest, Sql.Reader<T> reader, Object... argumentsOfRest) {
    String query =
        "SELECT %s FROM beandeck_token WHERE %s %s".formatted(columns, filter.sql(), rest);
    return sql.query(
        query,
        reader,
        Stream.concat(filter.arguments().stream(), Stream.of(argumentsOfRest)).toArray());
  }

  private static Stream<Object> valuesOf(Entry entry, String claims) {
    return Stream.of(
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
