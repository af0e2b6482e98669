package dev.beandeck.connector.oauth.store;

import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.oauth.ledger.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Lists the table of a {@code JdbcOAuth2AuthorizationService}, in SQL that any database takes. */
record JdbcAuthorizations(Sql sql) implements StoredAuthorizations {

  private static final int PAGE_SIZE = 500;
  private static final List<String> ISSUE_TIMES =
      List.of("access_token_issued_at", "authorization_code_issued_at", "device_code_issued_at");
  private static final String UNEXPIRED =
      """
      SELECT id, %s FROM oauth2_authorization
      WHERE (access_token_expires_at > ? OR refresh_token_expires_at > ? OR oidc_id_token_expires_at > ?
        OR authorization_code_expires_at > ? OR device_code_expires_at > ?
        OR (refresh_token_issued_at IS NOT NULL AND refresh_token_expires_at IS NULL))
      """
          .formatted(String.join(", ", ISSUE_TIMES));

  @Override
  public void list(Query query, long expiringAfter, Consumer<List<Row>> pages) {
    List<Row> page = pageAfter(null, query, expiringAfter);
    pages.accept(page);
    while (page.size() == PAGE_SIZE) {
      page = pageAfter(page.get(PAGE_SIZE - 1).id(), query, expiringAfter);
      pages.accept(page);
    }
  }

  private List<Row> pageAfter(String lastId, Query query, long expiringAfter) {
    var statement = new StringBuilder(UNEXPIRED);
    List<Object> arguments = new ArrayList<>(Collections.nCopies(5, new Timestamp(expiringAfter)));
    BiConsumer<String, String> require =
        (comparison, value) -> {
          if (value != null) {
            statement.append(" AND ").append(comparison);
            arguments.add(value);
          }
        };
    require.accept("id > ?", lastId);
    require.accept("principal_name = ?", query.principal());
    require.accept("registered_client_id = ?", query.registeredClientId());
    if (query.issuedFrom() != null) {
      statement.append(ISSUE_TIMES.stream().collect(joining(" >= ? OR ", " AND (", " >= ?)")));
      arguments.addAll(Collections.nCopies(ISSUE_TIMES.size(), new Timestamp(query.issuedFrom())));
    }
    return sql.queryFirst(
        PAGE_SIZE, statement + " ORDER BY id", JdbcAuthorizations::read, arguments.toArray());
  }

  private static Row read(ResultSet row) throws SQLException {
    long lastIssuedAt = 0;
    for (String column : ISSUE_TIMES) {
      Timestamp time = row.getTimestamp(column);
      lastIssuedAt = Math.max(lastIssuedAt, time == null ? 0 : time.getTime());
    }
    return new Row(row.getString("id"), lastIssuedAt);
  }
}
