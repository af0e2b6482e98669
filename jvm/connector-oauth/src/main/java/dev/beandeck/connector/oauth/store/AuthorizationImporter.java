package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Sql;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;

/** Imports the authorizations that were saved to a JDBC store without the connector. */
public final class AuthorizationImporter {
  private static final String MISSING_IDS =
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

  /** Nodes may run this at the same time, and at every start: known families are skipped. */
  public void start(Sql sql, RecordingStore store, Executor background) {
    running = true;
    background.execute(
        () -> {
          try {
            for (List<String> ids = missingIdsAfter("", sql);
                !ids.isEmpty() && !Thread.currentThread().isInterrupted();
                ids = missingIdsAfter(ids.get(ids.size() - 1), sql)) {
              ids.forEach(id -> importOne(id, store));
            }
          } finally {
            running = false;
          }
        });
  }

  public JsonObject describe() {
    return new JsonObject()
        .put("running", running)
        .put("imported", imported.sum())
        .put("unreadable", unreadable.sum());
  }

  private static List<String> missingIdsAfter(String id, Sql sql) {
    var now = Timestamp.from(Instant.now());
    return sql.query(MISSING_IDS, row -> row.getString(1), id, now, now, now, now, now);
  }

  private void importOne(String id, RecordingStore store) {
    try {
      if (store.addMissing(id)) {
        imported.increment();
      }
    } catch (RuntimeException failure) {
      // The store throws if the row's client is gone, or if it cannot deserialize the row.
      unreadable.increment();
    }
  }
}
