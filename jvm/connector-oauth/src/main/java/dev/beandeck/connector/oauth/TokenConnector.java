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
import dev.beandeck.connector.oauth.accounts.UserDetailsPostProcessor;
import dev.beandeck.connector.oauth.claims.ClaimRules;
import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.claims.Customizers;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.claims.Preview;
import dev.beandeck.connector.oauth.claims.RuleVersions;
import dev.beandeck.connector.oauth.feed.FeedEndpoint;
import dev.beandeck.connector.oauth.feed.RevocationFeed;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.metrics.ActiveTokenCounter;
import dev.beandeck.connector.oauth.metrics.TokenMetrics;
import dev.beandeck.connector.oauth.revocation.Revoker;
import dev.beandeck.connector.oauth.store.AuthorizationImporter;
import dev.beandeck.connector.oauth.store.LedgerWriter;
import dev.beandeck.connector.oauth.store.RecordingStore;
import dev.beandeck.connector.oauth.store.StorePostProcessor;
import dev.beandeck.connector.oauth.store.TokenRequestFilter;
import dev.beandeck.connector.oauth.support.BackgroundTasks;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.security.crypto.factory.PasswordEncoderFactories;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.server.authorization.InMemoryOAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;

/** Opens the ledger, connects the proxies and filters to it, and registers the MBeans. */
final class TokenConnector
    implements SmartInitializingSingleton, ApplicationListener<ContextClosedEvent>, AutoCloseable {
  private static final System.Logger LOG = System.getLogger(TokenConnector.class.getName());
  private static final List<String> CAPABILITIES =
      List.of(
          "token.search",
          "token.revoke",
          "token.claims",
          "accounts",
          "claim-rules",
          "revocation-feed");
  private static final String SERVING_FEED = "Serving the revocation feed";
  private static final String READING_RULES = "Reading the claim rules";

  /** How soon a revocation on another node reaches the resource servers that wait on this one. */
  private static final Duration FEED_INTERVAL = Duration.ofMillis(50);

  private final BeanFactory beans;
  private final TokenProperties properties;
  private final Clock clock = Clock.systemUTC();
  private final Registrations registrations = new Registrations();
  private final BackgroundTasks tasks = new BackgroundTasks();
  private final TokenMetrics metrics = new TokenMetrics();
  private final AuthorizationImporter importer = new AuthorizationImporter();
  private final AtomicLong revision = new AtomicLong();
  private volatile Runnable onShutdown = () -> {};

  TokenConnector(BeanFactory beans, TokenProperties properties) {
    this.beans = beans;
    this.properties = properties;
  }

  /** Not sooner: Flyway refuses to start on a schema that already holds tables, such as ours. */
  @Override
  public void afterSingletonsInstantiated() {
    Optional<RegisteredClientRepository> clients = bean(RegisteredClientRepository.class);
    Optional<StorePostProcessor.Redirect> redirect =
        bean(OAuth2AuthorizationService.class)
            .flatMap(beans.getBean(StorePostProcessor.class)::redirectOf);
    if (clients.isPresent() && redirect.isPresent()) {
      attach(redirect.get(), clients.get());
    } else {
      LOG.log(
          Level.WARNING,
          "Tokens are not recorded: the connector needs exactly one OAuth2AuthorizationService bean that it can proxy, and one RegisteredClientRepository bean.");
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    onShutdown.run();
  }

  @Override
  public void close() {
    registrations.close();
    tasks.close();
  }

  private void attach(StorePostProcessor.Redirect redirect, RegisteredClientRepository clients) {
    Storage storage = Storage.open(redirect.store(), properties, clock);
    Ledger ledger = storage.ledger();
    var feed = new RevocationFeed(ledger, clock);
    Runnable readRevision = () -> revision.set(ledger.revision());
    Runnable announce =
        () ->
            tasks.submitQuick(
                SERVING_FEED,
                () -> {
                  feed.answerWaiters();
                  readRevision.run();
                });
    var writer = new LedgerWriter(ledger, clients, metrics, announce, clock);
    var store = new RecordingStore(redirect.store(), writer, tasks);
    var personal = new PersonalClaims(properties.personalClaims());
    var rules = new RuleVersions(storage.rules(), personal, clock);
    var sessions = new LoginSessions(ledger, clock);
    var consents =
        new Consents(
            bean(OAuth2AuthorizationConsentService.class)
                .orElseGet(InMemoryOAuth2AuthorizationConsentService::new),
            clients,
            ledger);
    var revoker =
        new Revoker(
            ledger,
            writer,
            store,
            consents,
            sessions,
            tasks.slowExecutor("Writing revocations to the store"),
            clock);
    var activeTokens = new ActiveTokenCounter(ledger, clock);

    tasks.run(READING_RULES, rules::reload);
    redirect.redirectTo(store);
    beans.getBean(CustomizerPostProcessor.class).use(rules);
    beans
        .getBean(ConnectorFilters.class)
        .setFilters(List.of(feedEndpoint(feed, clients), tokenRequests(clients), sessions));
    onShutdown = feed::close;

    tasks.scheduleQuick(SERVING_FEED, FEED_INTERVAL, feed::answerWaiters);
    tasks.scheduleQuick(READING_RULES, Duration.ofSeconds(1), rules::reload);
    tasks.scheduleQuick("Reading the ledger", Duration.ofSeconds(1), readRevision);
    tasks.scheduleSlow(
        "Retrying failed ledger writes", Duration.ofSeconds(1), store::retryFailedWrites);
    tasks.scheduleSlow(
        "Finishing abandoned revocations", Duration.ofMinutes(1), revoker::finishAbandonedSweeps);
    tasks.scheduleSlow("Counting active tokens", Duration.ofSeconds(1), activeTokens::recount);
    tasks.scheduleSlow(
        "Purging expired tokens",
        Duration.ofMinutes(10),
        () -> ledger.purgeExpiredBy(clock.millis() - properties.retention().toMillis()));
    storage
        .sql()
        .ifPresent(
            sql -> importer.start(sql, store, tasks.slowExecutor("Importing authorizations")));

    // On a thread of its own, since it may block on the database for an unlimited time.
    Threads.startDaemon("tokens-index", () -> indexScopes(ledger));
    registrations.register(
        BeanName.ofType("Tokens"),
        new Tokens(
            snapshots(storage, store, activeTokens, feed, rules),
            ledger,
            revoker,
            personal,
            clock));

    registrations.register(
        BeanName.ofType("Accounts"),
        new Accounts(new Clients(clients, ledger), consents, sessions));
    registrations.register(
        BeanName.ofType("ClaimRules"),
        new ClaimRules(rules, new Preview(clients, beans, personal)));
  }

  /** A failure is only logged, since the database account may not be allowed to create indexes. */
  private static void indexScopes(Ledger ledger) {
    try {
      ledger.buildSearchIndexes();
    } catch (RuntimeException failure) {
      LOG.log(Level.INFO, "Searches by scope have no index: {0}", Refusal.reasonFor(failure));
    }
  }

  private Supplier<JsonObject> snapshots(
      Storage storage,
      RecordingStore store,
      ActiveTokenCounter activeTokens,
      RevocationFeed feed,
      RuleVersions rules) {
    var directories = beans.getBean(UserDetailsPostProcessor.class);
    String epoch = Snapshot.newEpoch();
    List<String> ignoredCustomizers = new Customizers(beans).ignored();
    return () ->
        Snapshot.begin(epoch, CAPABILITIES)
            .put("store", storage.ledger().store())
            .put("ledgerId", storage.ledger().id())
            .put("fallback", storage.fallback())
            .put("retentionMs", properties.retention().toMillis())
            .put("issued", metrics.total(TokenMetrics.Counts::issued))
            .put("revoked", metrics.total(TokenMetrics.Counts::revoked))
            .put("traffic", metrics.table())
            .put("active", activeTokens.active())
            .put("revision", revision.get())
            .put("resourceServers", feed.subscribers())
            .put("directories", directories.table())
            .put("rulesVersion", rules.version())
            .put("import", importer.describe())
            .put(
                "bypassed",
                new JsonObject()
                    .put("jwt", metrics.bypassedJwt.sum())
                    .put("opaque", metrics.bypassedOpaque.sum()))
            .put("ignoredCustomizers", ignoredCustomizers)
            .put("unrecorded", metrics.unrecorded.sum())
            .put("missed", store.missed())
            .put("failures", tasks.failures());
  }

  /** Secrets are checked as the server checks them. */
  private FeedEndpoint feedEndpoint(RevocationFeed feed, RegisteredClientRepository clients) {
    return new FeedEndpoint(
        feed,
        clients,
        bean(PasswordEncoder.class)
            .orElseGet(PasswordEncoderFactories::createDelegatingPasswordEncoder));
  }

  private TokenRequestFilter tokenRequests(RegisteredClientRepository clients) {
    String path =
        bean(AuthorizationServerSettings.class)
            .orElseGet(AuthorizationServerSettings.builder()::build)
            .getTokenEndpoint();
    return new TokenRequestFilter(path, clients, metrics);
  }

  private <T> Optional<T> bean(Class<T> type) {
    return Optional.ofNullable(beans.getBeanProvider(type).getIfUnique());
  }
}
