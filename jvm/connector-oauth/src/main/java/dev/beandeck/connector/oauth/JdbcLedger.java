package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Refusal;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ReflectionUtils;

/** The ledger in the application's own database, shared by all its nodes. */
final class JdbcLedger implements Ledger {

  private static final Set<String> SUPPORTED = Set.of("PostgreSQL", "H2");
  private static final String COLUMNS =
      "id, kind, family, subject, subject_type, client, grant_type, scopes, format, issued_at, expires_at, status";

  private final JdbcOperations jdbc;
  private final String id;

  private JdbcLedger(JdbcOperations jdbc) {
    this.jdbc = jdbc;
    this.id = LedgerSchema.migrate(jdbc);
  }

  /**
   * Opens the ledger beside the store's own table, or gives nothing for a store of another kind.
   */
  static Optional<Ledger> beside(OAuth2AuthorizationService store) {
    Object target = Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(store), store);
    if (!(target instanceof JdbcOAuth2AuthorizationService)) {
      return Optional.empty();
    }
    // The accessor is protected, and with several DataSource beans nothing else tells which is
    // used.
    Method accessor =
        ReflectionUtils.findMethod(JdbcOAuth2AuthorizationService.class, "getJdbcOperations");
    ReflectionUtils.makeAccessible(accessor);
    var jdbc = (JdbcOperations) ReflectionUtils.invokeMethod(accessor, target);
    String product =
        jdbc.execute((Connection connection) -> connection.getMetaData().getDatabaseProductName());
    if (!SUPPORTED.contains(product)) {
      throw new Refusal(product + " is not supported");
    }
    return Optional.of(new JdbcLedger(jdbc));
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
  public void add(Entry entry) {
    write(
        "INSERT INTO beandeck_token (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        entry.id(),
        Labels.of(entry.kind()),
        entry.family(),
        entry.subject(),
        entry.subjectType(),
        entry.client(),
        entry.grant(),
        String.join(" ", entry.scopes()),
        entry.format(),
        entry.issuedAt(),
        entry.expiresAt(),
        Labels.of(entry.status()));
  }

  @Override
  public void update(Entry entry) {
    write(
        "UPDATE beandeck_token SET subject = ?, subject_type = ?, scopes = ?, status = ? WHERE id = ? AND status <> 'revoked'",
        entry.subject(),
        entry.subjectType(),
        String.join(" ", entry.scopes()),
        Labels.of(entry.status()),
        entry.id());
  }

  @Override
  public void revoke(List<Entry> entries) {
    List<Object[]> ids = entries.stream().map(entry -> new Object[] {entry.id()}).toList();
    contained(
        () -> jdbc.batchUpdate("UPDATE beandeck_token SET status = 'revoked' WHERE id = ?", ids));
  }

  @Override
  public List<Entry> family(String family) {
    String sql = "SELECT " + COLUMNS + " FROM beandeck_token WHERE family = ?";
    return contained(() -> jdbc.query(sql, (row, index) -> read(row), family));
  }

  @Override
  public List<Entry> find(Filter filter, int limit) {
    String sql =
        "SELECT %s FROM beandeck_token WHERE %s ORDER BY issued_at DESC, id DESC LIMIT %s"
            .formatted(COLUMNS, filter.sql(), limit);
    return jdbc.query(sql, (row, index) -> read(row), filter.arguments().toArray());
  }

  @Override
  public long count(Filter filter) {
    String sql = "SELECT count(*) FROM beandeck_token WHERE " + filter.sql();
    return jdbc.queryForObject(sql, Long.class, filter.arguments().toArray());
  }

  @Override
  public void purgeExpiredBy(long time) {
    write("DELETE FROM beandeck_token WHERE expires_at <= ?", time);
  }

  private void write(String sql, Object... arguments) {
    contained(() -> jdbc.update(sql, arguments));
  }

  /** In PostgreSQL a failed statement would otherwise doom a transaction of the application's. */
  private <T> T contained(Supplier<T> statement) {
    if (!TransactionSynchronizationManager.isActualTransactionActive()) {
      return statement.get();
    }
    return jdbc.execute(
        (Connection connection) -> {
          if (connection.getAutoCommit()) {
            return statement.get();
          }
          Savepoint savepoint = connection.setSavepoint();
          try {
            T result = statement.get();
            connection.releaseSavepoint(savepoint);
            return result;
          } catch (DataAccessException failure) {
            connection.rollback(savepoint);
            throw failure;
          }
        });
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
        row.getString("format"),
        row.getLong("issued_at"),
        row.getObject("expires_at", Long.class),
        Labels.parse(Status.class, row.getString("status")));
  }
}
