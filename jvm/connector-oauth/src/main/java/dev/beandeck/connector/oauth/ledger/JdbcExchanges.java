package dev.beandeck.connector.oauth.ledger;

import java.util.List;

record JdbcExchanges(Sql sql) implements Exchanges {

  private static final String COLUMNS =
      "token, expires_at, source, source_family, source_client, source_issued_at";

  @Override
  public void add(Exchange exchange) {
    sql.insert(
        "INSERT INTO beandeck_exchange (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?)",
        exchange.token(),
        exchange.expiresAt(),
        exchange.source(),
        exchange.sourceFamily(),
        exchange.sourceClient(),
        exchange.sourceIssuedAt());
  }

  @Override
  public List<Exchange> find(Key key, List<String> values) {
    return Filter.batches(values).stream()
        .flatMap(
            batch -> where(Labels.of(key) + " = ANY(?)", batch.toArray(String[]::new)).stream())
        .toList();
  }

  @Override
  public List<Exchange> withSourceIssuedBefore(long time) {
    return where("source_issued_at < ?", time);
  }

  @Override
  public void purgeExpiredBy(long time) {
    sql.deleteExpired("beandeck_exchange", "token", time);
  }

  private List<Exchange> where(String condition, Object value) {
    return sql.query(
        "SELECT " + COLUMNS + " FROM beandeck_exchange WHERE " + condition,
        row ->
            new Exchange(
                row.getString(1),
                row.getObject(2, Long.class),
                row.getString(3),
                row.getString(4),
                row.getString(5),
                row.getLong(6)),
        value);
  }
}
