package dev.beandeck.connector.oauth.ledger;

import java.util.List;
import java.util.Optional;

/**
 * Finds a rare scope without reading the whole ledger. Tokens have few different sets of scopes, so
 * a search skips through an index of the sets, and asks for those that have its scope. On
 * PostgreSQL the index is no part of the schema: the ledger works without it, under an account that
 * may not create it.
 */
record ScopeIndex(Sql sql, Dialect dialect) {

  /** An index entry holds 2,700 bytes, and a character takes up to four. */
  private static final int MAX_LENGTH = 600;

  private static final int MAX_SETS = 1_000;
  private static final String SET = "(left(scopes, %d) COLLATE \"C\")".formatted(MAX_LENGTH);
  static final List<String> MYSQL_DEFINITIONS =
      List.of(
          "scope_set varchar(%1$d) AS (left(scopes, %1$d)) STORED".formatted(MAX_LENGTH),
          "INDEX beandeck_token_scopes (scope_set, issued_at)");
  private static final String MYSQL_SETS =
      "SELECT DISTINCT scope_set FROM beandeck_token LIMIT " + MAX_SETS;
  private static final String VALIDITY =
      "SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass('beandeck_token_scopes')";
  private static final String BUILDS =
      "SELECT count(*) FROM pg_stat_progress_create_index WHERE datname = current_database()";
  private static final String SETS =
      """
      WITH RECURSIVE found (known) AS (
        SELECT min(%1$s) FROM beandeck_token
        UNION ALL
        SELECT (SELECT min(%1$s) FROM beandeck_token WHERE %1$s > known) FROM found
        WHERE known IS NOT NULL)
      SELECT known FROM found WHERE known IS NOT NULL LIMIT %2$d
      """
          .formatted(SET, MAX_SETS);

  /** Blocks no token request, however large the ledger is. */
  void build() {
    if (dialect != Dialect.POSTGRES) {
      return;
    }
    // An interrupted build leaves an invalid index, which is maintained but never used.
    if (!validity().orElse(true) && sql.number(BUILDS) == 0) {
      sql.update("DROP INDEX CONCURRENTLY IF EXISTS beandeck_token_scopes");
    }
    if (validity().isEmpty()) {
      sql.update(
          "CREATE INDEX CONCURRENTLY IF NOT EXISTS beandeck_token_scopes ON beandeck_token (%s)"
              .formatted(SET));
      sql.update("ANALYZE beandeck_token");
    }
  }

  Filter filterFor(String scope) {
    Filter scanning = Filter.scope(scope);
    boolean mysql = dialect.isMysqlFamily();
    if (!mysql && !(dialect == Dialect.POSTGRES && validity().orElse(false))) {
      return scanning;
    }
    List<String> sets = sql.query(mysql ? MYSQL_SETS : SETS, row -> row.getString(1));
    if (sets.size() == MAX_SETS || sets.stream().anyMatch(set -> set.length() >= MAX_LENGTH)) {
      return scanning;
    }
    Object having =
        sets.stream().filter(set -> List.of(set.split(" ")).contains(scope)).toArray(String[]::new);
    return new Filter((mysql ? "scope_set" : SET) + " = ANY(?)", List.of(having), scanning.test());
  }

  /** Empty without the index, and false while it is being built. */
  private Optional<Boolean> validity() {
    return sql.query(VALIDITY, row -> row.getBoolean(1)).stream().findAny();
  }
}
