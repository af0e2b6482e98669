package dev.beandeck.connector.oauth;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Registrations;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.util.ClassUtils;

/** Opens the ledger, attaches it to the store that the server uses, and publishes the bean. */
final class TokenConnector implements SmartInitializingSingleton, AutoCloseable {

  private static final System.Logger LOG = System.getLogger(TokenConnector.class.getName());
  private static final long PURGE_MINUTES = 10;

  private final StoreTap tap;
  private final ObjectProvider<OAuth2AuthorizationService> stores;
  private final ObjectProvider<RegisteredClientRepository> clients;
  private final LedgerProperties properties;
  private final Clock clock = Clock.systemUTC();
  private final Registrations registrations = new Registrations();
  private final ScheduledExecutorService purger =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            var thread = new Thread(task, "beandeck-token-purge");
            thread.setDaemon(true);
            return thread;
          });

  TokenConnector(
      StoreTap tap,
      ObjectProvider<OAuth2AuthorizationService> stores,
      ObjectProvider<RegisteredClientRepository> clients,
      LedgerProperties properties) {
    this.tap = tap;
    this.stores = stores;
    this.clients = clients;
    this.properties = properties;
  }

  /** Not sooner: Flyway refuses to start on a schema that already holds tables, such as ours. */
  @Override
  public void afterSingletonsInstantiated() {
    RegisteredClientRepository repository = clients.getIfUnique();
    Optional<StoreTap.Diversion> diversion =
        Optional.ofNullable(stores.getIfUnique()).flatMap(tap::diversionOf);
    if (repository == null || diversion.isEmpty()) {
      LOG.log(
          Level.WARNING,
          "Tokens are not watched: no single OAuth2AuthorizationService and RegisteredClientRepository bean could be attached to.");
      return;
    }
    attach(diversion.get(), repository);
  }

  @Override
  public void close() {
    registrations.close();
    purger.shutdownNow();
  }

  private void attach(StoreTap.Diversion diversion, RegisteredClientRepository repository) {
    Ledger ledger =
        jdbcLedgerFor(diversion.store())
            .orElseGet(() -> new MemoryLedger(properties.memoryCapacity(), clock));
    var books = new Bookkeeper(ledger, repository, clock);
    var store = new WatchedStore(diversion.store(), books);
    diversion.divertTo(store);
    var revoker = new Revoker(ledger, books, store, clock);
    registrations.register(BeanName.ofType("Tokens"), new Tokens(ledger, books, revoker, clock));
    var unused =
        purger.scheduleWithFixedDelay(() -> purge(ledger), 0, PURGE_MINUTES, TimeUnit.MINUTES);
  }

  private static Optional<Ledger> jdbcLedgerFor(OAuth2AuthorizationService store) {
    // An application with another store need not have spring-jdbc at all.
    if (!ClassUtils.isPresent(
        "org.springframework.jdbc.core.JdbcOperations", TokenConnector.class.getClassLoader())) {
      return Optional.empty();
    }
    try {
      return JdbcLedger.beside(store);
    } catch (RuntimeException failure) {
      LOG.log(
          Level.WARNING,
          "The token ledger is kept in memory, because the database cannot hold it: {0}",
          Refusal.reasonFor(failure));
      return Optional.empty();
    }
  }

  private void purge(Ledger ledger) {
    try {
      ledger.purgeExpiredBy(clock.millis() - properties.retention().toMillis());
    } catch (RuntimeException failure) {
      LOG.log(Level.WARNING, "Expired tokens were not purged: {0}", Refusal.reasonFor(failure));
    }
  }
}
