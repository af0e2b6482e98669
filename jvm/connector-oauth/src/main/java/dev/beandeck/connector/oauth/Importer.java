package dev.beandeck.connector.oauth;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Sql;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;

/** Enters the authorizations that a JDBC store holds from a time without the connector. */
final class Importer {
  private static final String UNLISTED =
      """
      SELECT id FROM oauth2_authorization a
      WHERE id > ?
        AND NOT EXISTS (SELECT 1 FROM beandeck_token t WHERE t.family = a.id)
        AND (access_token_expires_at > ? OR refresh_token_expires_at > ? OR oidc_id_token_expires_at > ?
          OR authorization_code_expires_at > ? OR device_code_expires_at > ?
          OR (refresh_token_issued_at IS NOT NULL AND refresh_token_expires_at IS NULL))
      ORDER BY id LIMIT 500
      """;

  private final LongAdder imported = new LongAdder();
  private final LongAdder unreadable = new LongAdder();
  private volatile boolean running;

  /** Nodes may run this at the same time, and at every start: what is listed is left alone. */
  void start(Sql sql, WatchedStore store, Executor background) {
    running = true;
    background.execute(
        () -> {
          try {
            for (List<String> ids = unlistedAfter("", sql);
                !ids.isEmpty() && !Thread.currentThread().isInterrupted();
                ids = unlistedAfter(ids.get(ids.size() - 1), sql)) {
              ids.forEach(id -> enter(id, store));
            }
          } finally {
            running = false;
          }
        });
  }

  JsonObject describe() {
    return new JsonObject()
        .put("running", running)
        .put("imported", imported.sum())
        .put("unreadable", unreadable.sum());
  }

  private static List<String> unlistedAfter(String id, Sql sql) {
    var now = Timestamp.from(Instant.now());
    return sql.query(UNLISTED, row -> row.getString(1), id, now, now, now, now, now);
  }

  private void enter(String id, WatchedStore store) {
    try {
      if (store.adopt(id)) {
        imported.increment();
      }
    } catch (RuntimeException failure) {
      // The store throws on a row whose client is gone, or which holds a class that it may not
      // read.
      unreadable.increment();
    }
  }
}
