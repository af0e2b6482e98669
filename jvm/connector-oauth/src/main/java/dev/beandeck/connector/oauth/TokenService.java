package dev.beandeck.connector.oauth;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.oauth.accounts.Accounts;
import dev.beandeck.connector.oauth.accounts.Clients;
import dev.beandeck.connector.oauth.accounts.Consents;
import dev.beandeck.connector.oauth.accounts.LoginSessions;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.claims.RuleVersions;
import dev.beandeck.connector.oauth.feed.RevocationFeed;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.MemoryLedger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import dev.beandeck.connector.oauth.metrics.ActiveTokenCounter;
import dev.beandeck.connector.oauth.metrics.TokenMetrics;
import dev.beandeck.connector.oauth.revocation.Revoker;
import dev.beandeck.connector.oauth.revocation.StoreWriter;
import dev.beandeck.connector.oauth.store.LedgerWriter;
import dev.beandeck.connector.oauth.store.RecordingStore;
import dev.beandeck.connector.oauth.store.StoreSync;
import dev.beandeck.connector.oauth.store.TokenRequestFilter;
import dev.beandeck.connector.oauth.support.BackgroundTasks;
import jakarta.servlet.Filter;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Recording, searching and revoking on one ledger: all that the starter and the agent have in
 * common.
 */
final class TokenService implements AutoCloseable {

  private static final System.Logger LOG = System.getLogger(TokenService.class.getName());
  private static final List<String> CAPABILITIES =
      List.of("token.search", "token.revoke", "token.claims", "token.exchanges", "accounts");
  private static final String SERVING_FEED = "Serving the revocation feed";
  private static final String READING_RULES = "Reading the claim rules";

  /** How soon a revocation on another node reaches the resource servers that wait on this one. */
  private static final Duration FEED_INTERVAL = Duration.ofMillis(50);

  final Storage storage;
  final Ledger ledger;
  final Clock clock;
  final TokenMetrics metrics = new TokenMetrics();
  final Registrations registrations = new Registrations();
  final RecordingStore store;
  final StoreSync sync;
  final RevocationFeed feed;
  final PersonalClaims personal;
  final RuleVersions rules;
  final Revoker revoker;

  private final AuthorizationServer server;
  private final TokenProperties properties;
  private final BackgroundTasks tasks = new BackgroundTasks();
  private final AtomicLong revision = new AtomicLong();
  private final String epoch = Snapshot.newEpoch();
  private final LoginSessions sessions;
  private final Consents consents;
  private final ActiveTokenCounter activeTokens;
  private volatile String storeId;

  /**
   * A server that does not always run with the connector may have tokens that no ledger has seen.
   */
  TokenService(
      AuthorizationServer server,
      Storage storage,
      boolean alwaysAttached,
      TokenProperties properties,
      Clock clock) {
    this.server = server;
    this.storage = storage;
    this.properties = properties;
    this.clock = clock;
    ledger = storage.ledger();
    feed = new RevocationFeed(ledger, clock);
    var writer =
        new LedgerWriter(ledger, server.clients(), metrics, this::announceRevocation, clock);
    store = new RecordingStore(server.store(), writer, tasks, clock);
    sync =
        new StoreSync(
            server.store(),
            store,
            ledger,
            !alwaysAttached || ledger instanceof MemoryLedger,
            clock);
    personal = new PersonalClaims(properties.personalClaims());
    rules = new RuleVersions(storage.rules(), personal, clock);
    sessions = new LoginSessions(ledger, clock);
    consents = new Consents(server.consents(), server.clients(), ledger);
    var storeWriter =
        new StoreWriter(
            store,
            sync,
            ledger,
            server.settings(),
            tasks.slowExecutor(RecordingStore.WRITING_REVOCATIONS));
    revoker =
        new Revoker(ledger, writer, sync, storeWriter, server.clients(), consents, sessions, clock);
    activeTokens = new ActiveTokenCounter(ledger, clock);
    tasks.run(READING_RULES, rules::reload);
  }

  /** They must run before Spring Security's filters. */
  List<Filter> filters() {
    return List.of(
        new TokenRequestFilter(server.settings().getTokenEndpoint(), server.clients(), metrics),
        sessions);
  }

  /** Call this once the server saves through {@link #store}, so that the import misses nothing. */
  void start(TokensMXBean tokens) {
    tasks.scheduleQuick(SERVING_FEED, FEED_INTERVAL, feed::answerWaiters);
    tasks.scheduleQuick(READING_RULES, Duration.ofSeconds(1), rules::reload);
    tasks.scheduleQuick("Reading the ledger", Duration.ofSeconds(1), this::readRevision);
    tasks.run(
        "Identifying the store", () -> storeId = SpringStores.idOf(server.store()).orElse(null));
    sync.startImport(tasks.slowExecutor("Importing authorizations"));
    tasks.scheduleSlow("Reading the server's store", Duration.ofMinutes(1), sync::catchUpIfDue);
    tasks.scheduleSlow(
        "Retrying failed ledger writes", Duration.ofSeconds(1), store::retryFailedWrites);
    tasks.scheduleSlow(
        "Finishing abandoned revocations", Duration.ofMinutes(1), revoker::finishAbandonedSweeps);
    tasks.scheduleSlow("Counting active tokens", Duration.ofSeconds(1), activeTokens::recount);
    tasks.scheduleSlow(
        "Purging expired tokens",
        Duration.ofMinutes(10),
        () -> ledger.purgeExpiredBy(clock.millis() - properties.retention().toMillis()));
    // On a thread of its own, since it may block on the database for an unlimited time.
    Threads.startDaemon("tokens-index", this::indexScopes);

    registrations.register(BeanName.ofType("Tokens"), tokens);
    registrations.register(
        BeanName.ofType("Accounts"),
        new Accounts(new Clients(server.clients(), ledger), consents, sessions));
  }

  JsonObject snapshot(List<String> furtherCapabilities) {
    return Snapshot.begin(
            epoch, Stream.concat(CAPABILITIES.stream(), furtherCapabilities.stream()).toList())
        .put("store", ledger.store())
        .put("ledgerId", ledger.id())
        .put("storeId", storeId)
        .put("listsStore", sync.canListStore())
        .put("overflowed", ledger.hasOverflowed())
        .put("fallback", storage.fallback())
        .put("upgradeFailure", ledger.upgradeFailure().orElse(null))
        .put("retentionMs", properties.retention().toMillis())
        .put("issued", metrics.total(TokenMetrics.Counts::issued))
        .put("revoked", metrics.total(TokenMetrics.Counts::revoked))
        .put("traffic", metrics.table())
        .put("active", activeTokens.active())
        .put("revision", revision.get())
        .put("resourceServers", feed.subscribers())
        .put("rulesVersion", rules.version())
        .put("import", sync.describeImport())
        .put("unreadableClasses", store.unreadableClasses())
        .put("unrecorded", metrics.unrecorded.sum())
        .put("missed", store.missed())
        .put("failures", tasks.failures());
  }

  @Override
  public void close() {
    registrations.close();
    tasks.close();
  }

  private void announceRevocation() {
    tasks.submitQuick(
        SERVING_FEED,
        () -> {
          feed.answerWaiters();
          readRevision();
        });
  }

  private void readRevision() {
    revision.set(ledger.revision());
  }

  /** A failure is only logged, since the database account may not be allowed to create indexes. */
  private void indexScopes() {
    try {
      ledger.buildSearchIndexes();
    } catch (RuntimeException failure) {
      LOG.log(Level.INFO, "Searches by scope have no index: {0}", Refusal.reasonFor(failure));
    }
  }
}
