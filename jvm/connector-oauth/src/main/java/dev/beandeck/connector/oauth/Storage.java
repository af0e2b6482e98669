package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.claims.RuleFiles;
import dev.beandeck.connector.oauth.claims.RuleStore;
import dev.beandeck.connector.oauth.ledger.JdbcLedger;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.MemoryLedger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import dev.beandeck.connector.oauth.ledger.Sql;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/**
 * Where the ledger and the claim rules are stored.
 *
 * @param fallback why a JDBC store's ledger is in memory after all, or null
 * @param awaitsConsent whether it is in memory only because no admin has agreed to create its
 *     tables
 */
record Storage(Ledger ledger, RuleStore rules, String fallback, boolean awaitsConsent) {

  private static final System.Logger LOG = System.getLogger(Storage.class.getName());

  static Storage open(
      OAuth2AuthorizationService store,
      boolean mayCreateTables,
      TokenProperties properties,
      Clock clock) {
    String fallback = null;
    boolean awaitsConsent = false;
    try {
      Optional<Sql> sql = SpringStores.sqlOf(store);
      if (sql.isPresent() && (mayCreateTables || JdbcLedger.existsIn(sql.get()))) {
        JdbcLedger ledger = JdbcLedger.open(sql.get());
        return new Storage(ledger, RuleStore.in(sql.get()), null, false);
      }
      awaitsConsent = sql.isPresent();
    } catch (RuntimeException failure) {
      fallback = Refusal.reasonFor(failure);
      LOG.log(
          Level.WARNING,
          "The token ledger is kept in memory, because the database cannot hold it: {0}",
          fallback);
    }
    var rules = new RuleFiles(Path.of(properties.rulesDirectory()));
    return new Storage(
        new MemoryLedger(properties.memoryCapacity(), clock), rules, fallback, awaitsConsent);
  }
}
