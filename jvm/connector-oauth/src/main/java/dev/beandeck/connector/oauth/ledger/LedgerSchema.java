package dev.beandeck.connector.oauth.ledger;

import java.util.List;
import java.util.UUID;
import org.springframework.dao.DataAccessException;

/** Creates and upgrades the ledger's tables in the application's database. */
final class LedgerSchema {

  private static final String CREATE_HEADER =
      """
      CREATE TABLE IF NOT EXISTS beandeck_ledger (
        singleton integer PRIMARY KEY CHECK (singleton = 1),
        ledger_id varchar(36) NOT NULL,
        schema_version integer NOT NULL,
        revision bigint NOT NULL)
      """;

  private static final int ATTEMPTS = 5;

  private final boolean postgres;

  LedgerSchema(boolean postgres) {
    this.postgres = postgres;
  }

  /**
   * One list for each version. A version may only add, because older nodes go on using the tables
   * during a rolling upgrade, and a statement must be safe to repeat, because nodes start together.
   */
  private List<List<String>> versions() {
    // Only in byte order does a plain index serve a search by the start of a text.
    String bytewise = postgres ? "COLLATE \"C\"" : "";
    return List.of(
        List.of(
            """
            CREATE TABLE IF NOT EXISTS beandeck_token (
              id varchar(32) %1$s PRIMARY KEY,
              kind varchar(20) NOT NULL,
              family varchar %1$s NOT NULL,
              subject varchar %1$s NOT NULL,
              subject_type varchar(20) NOT NULL,
              client varchar %1$s NOT NULL,
              grant_type varchar NOT NULL,
              scopes varchar NOT NULL,
              signed_hash varchar(32),
              issued_at bigint NOT NULL,
              expires_at bigint,
              status varchar(20) NOT NULL,
              revision bigint,
              claims varchar)
            """
                .formatted(bytewise),
            index("issued", "issued_at, id"),
            index("subject", "subject, issued_at"),
            index("client", "client, issued_at"),
            index("grant", "grant_type, issued_at"),
            index("family", "family"),
            index("expiry", "expires_at"),
            partialIndex("revision", "revision", "revision IS NOT NULL"),
            partialIndex("status", "status, issued_at", "status <> 'active'"),
            partialIndex("kind", "kind, issued_at", "kind <> 'access'"),
            """
            CREATE TABLE IF NOT EXISTS beandeck_cutoff (
              scope varchar PRIMARY KEY,
              cut_at bigint NOT NULL)
            """,
            """
            CREATE TABLE IF NOT EXISTS beandeck_sweep (
              revision bigint PRIMARY KEY,
              client varchar,
              issued_before bigint NOT NULL,
              begun_at bigint NOT NULL)
            """,
            """
            CREATE TABLE IF NOT EXISTS beandeck_claim_rules (
              version integer PRIMARY KEY,
              saved_at bigint NOT NULL,
              rules varchar NOT NULL)
            """));
  }

  /** Returns the ledger's id. */
  String migrate(Sql sql) {
    for (int attempt = 1; ; attempt++) {
      try {
        return upgrade(sql);
      } catch (DataAccessException failure) {
        // Of two nodes that create the same thing at once, one fails, and finds it done next time.
        if (attempt == ATTEMPTS) {
          throw failure;
        }
      }
    }
  }

  private String upgrade(Sql sql) {
    List<List<String>> versions = versions();
    for (int version = currentVersion(sql); version < versions.size(); version++) {
      versions.get(version).forEach(sql::update);
      sql.update(
          "UPDATE beandeck_ledger SET schema_version = ? WHERE schema_version = ?",
          version + 1,
          version);
    }
    return sql.query("SELECT ledger_id FROM beandeck_ledger", row -> row.getString(1)).get(0);
  }

  /**
   * Reads before it creates, so that an account that may not create tables can use prepared ones.
   */
  private static int currentVersion(Sql sql) {
    try {
      return (int) sql.number("SELECT schema_version FROM beandeck_ledger");
    } catch (DataAccessException | IndexOutOfBoundsException absent) {
      sql.update(CREATE_HEADER);
      sql.update("INSERT INTO beandeck_ledger VALUES (1, ?, 0, 0)", UUID.randomUUID().toString());
      return 0;
    }
  }

  /** On PostgreSQL, an index that inserting a new access token does not have to update. */
  private String partialIndex(String name, String columns, String condition) {
    return index(name, columns) + (postgres ? " WHERE " + condition : "");
  }

  private static String index(String name, String columns) {
    return "CREATE INDEX IF NOT EXISTS beandeck_token_%s ON beandeck_token (%s)"
        .formatted(name, columns);
  }
}
