package dev.beandeck.connector.oauth.ledger;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.dao.DataAccessException;

/** Creates and upgrades the ledger's tables in the application's database. */
final class LedgerSchema {

  /** The ledger's id, and why it is not at the latest version, or null. */
  record Header(String id, String upgradeFailure) {}

  /** On PostgreSQL a condition leaves out the rows that most inserts add. */
  private record Index(String name, String columns, String condition) {
    Index(String name, String columns) {
      this(name, columns, null);
    }
  }

  private static final int ATTEMPTS = 5;

  private final Dialect dialect;

  LedgerSchema(Dialect dialect) {
    this.dialect = dialect;
  }

  /**
   * One list for each version. A version may only add, because older nodes go on using the tables
   * during a rolling upgrade, and a statement must be safe to repeat, because nodes start together.
   */
  private List<List<String>> versions() {
    return List.of(
        Stream.of(tokens(), cutoffs(), sweeps(), claimRules()).flatMap(List::stream).toList(),
        exchanges());
  }

  private List<String> tokens() {
    List<String> columns =
        new ArrayList<>(
            List.of(
                "id varchar(32)" + dialect.columnCollation + " PRIMARY KEY",
                "kind varchar(20) NOT NULL",
                "family " + indexedText() + dialect.columnCollation + " NOT NULL",
                "subject " + indexedText() + dialect.columnCollation + " NOT NULL",
                "subject_type varchar(20) NOT NULL",
                "client " + indexedText() + dialect.columnCollation + " NOT NULL",
                "grant_type " + indexedText() + " NOT NULL",
                "scopes " + longText() + " NOT NULL",
                "signed_hash varchar(32)",
                "issued_at bigint NOT NULL",
                "expires_at bigint",
                "status varchar(20) NOT NULL",
                "revision bigint",
                "claims " + longText()));
    if (dialect.isMysqlFamily()) {
      columns.addAll(ScopeIndex.MYSQL_DEFINITIONS);
    }
    return table(
        "beandeck_token",
        columns,
        new Index("issued", "issued_at, id"),
        new Index("subject", "subject, issued_at"),
        new Index("client", indexOnly("client, issued_at", "id, status, expires_at, signed_hash")),
        new Index("grant", "grant_type, issued_at"),
        new Index("family", "family"),
        new Index("expiry", indexOnly("expires_at", "status, issued_at")),
        new Index("revision", "revision", "revision IS NOT NULL"),
        new Index("status", "status, issued_at", "status <> 'active'"),
        new Index("kind", "kind, issued_at", "kind <> 'access'"));
  }

  private List<String> cutoffs() {
    String scope = dialect.isMysqlFamily() ? "varchar(768)" : "varchar";
    return table(
        "beandeck_cutoff", List.of("scope " + scope + " PRIMARY KEY", "cut_at bigint NOT NULL"));
  }

  private List<String> sweeps() {
    return table(
        "beandeck_sweep",
        List.of(
            "revision bigint PRIMARY KEY",
            "client " + indexedText(),
            "issued_before bigint NOT NULL",
            "begun_at bigint NOT NULL"));
  }

  private List<String> claimRules() {
    return table(
        "beandeck_claim_rules",
        List.of(
            "version integer PRIMARY KEY",
            "saved_at bigint NOT NULL",
            "rules " + longText() + " NOT NULL"));
  }

  private List<String> exchanges() {
    return table(
        "beandeck_exchange",
        List.of(
            "token varchar(32) PRIMARY KEY",
            "expires_at bigint",
            "source varchar(32) NOT NULL",
            "source_family " + indexedText() + " NOT NULL",
            "source_client " + indexedText() + " NOT NULL",
            "source_issued_at bigint NOT NULL"),
        new Index("source", "source"),
        new Index("family", "source_family"),
        new Index("expiry", "expires_at"));
  }

  Header migrate(Sql sql) {
    for (int attempt = 1; ; attempt++) {
      try {
        upgrade(sql);
        return new Header(idIn(sql), null);
      } catch (DataAccessException failure) {
        // Of two nodes that create the same thing at once, one fails, and finds it done next time.
        if (attempt == ATTEMPTS) {
          // Tables that a DBA has prepared for an earlier version must go on working.
          if (versionIn(sql).orElse(0) == 0) {
            throw failure;
          }
          return new Header(idIn(sql), Refusal.reasonFor(failure));
        }
      }
    }
  }

  private void upgrade(Sql sql) {
    List<List<String>> versions = versions();
    for (int version = versionIn(sql).orElseGet(() -> createHeader(sql));
        version < versions.size();
        version++) {
      versions.get(version).forEach(sql::update);
      sql.update(
          "UPDATE beandeck_ledger SET schema_version = ? WHERE schema_version = ?",
          version + 1,
          version);
    }
  }

  private static String idIn(Sql sql) {
    return sql.query("SELECT ledger_id FROM beandeck_ledger", row -> row.getString(1)).get(0);
  }

  /**
   * Read before anything is created, so that an account that may not create tables can use prepared
   * ones.
   */
  private static Optional<Integer> versionIn(Sql sql) {
    try {
      return Optional.of((int) sql.number("SELECT schema_version FROM beandeck_ledger"));
    } catch (DataAccessException | IndexOutOfBoundsException absent) {
      return Optional.empty();
    }
  }

  private int createHeader(Sql sql) {
    table(
            "beandeck_ledger",
            List.of(
                "singleton integer PRIMARY KEY CHECK (singleton = 1)",
                "ledger_id varchar(36) NOT NULL",
                "schema_version integer NOT NULL",
                "revision bigint NOT NULL"))
        .forEach(sql::update);
    sql.update("INSERT INTO beandeck_ledger VALUES (1, ?, 0, 0)", UUID.randomUUID().toString());
    return 0;
  }

  private List<String> table(String table, List<String> columns, Index... indexes) {
    String create =
        "CREATE TABLE IF NOT EXISTS %s (%s".formatted(table, String.join(", ", columns));
    if (dialect.isMysqlFamily()) {
      // MySQL has no CREATE INDEX IF NOT EXISTS.
      String inline =
          Stream.of(indexes)
              .map(index -> ", INDEX %s_%s (%s)".formatted(table, index.name(), index.columns()))
              .collect(joining());
      return List.of(
          create
              + inline
              + ") ENGINE InnoDB ROW_FORMAT DYNAMIC CHARACTER SET utf8mb4 COLLATE "
              + dialect.tableCollation);
    }
    return Stream.concat(
            Stream.of(create + ")"), Stream.of(indexes).map(index -> createIndex(table, index)))
        .toList();
  }

  private String createIndex(String table, Index index) {
    boolean partial = dialect == Dialect.POSTGRES && index.condition() != null;
    return "CREATE INDEX IF NOT EXISTS %1$s_%2$s ON %1$s (%3$s)"
            .formatted(table, index.name(), index.columns())
        + (partial ? " WHERE " + index.condition() : "");
  }

  /**
   * InnoDB keeps rows in the random order of their ids, so a query of many must find all it needs
   * in the index.
   */
  private String indexOnly(String key, String furtherColumns) {
    return dialect.isMysqlFamily() ? key + ", " + furtherColumns : key;
  }

  /** An InnoDB key holds 3,072 bytes, and a character takes up to four. */
  private String indexedText() {
    return dialect.isMysqlFamily() ? "varchar(600)" : "varchar";
  }

  private String longText() {
    return dialect.isMysqlFamily() ? "mediumtext" : "varchar";
  }
}
