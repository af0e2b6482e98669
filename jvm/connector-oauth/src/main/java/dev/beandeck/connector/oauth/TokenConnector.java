package dev.beandeck.connector.oauth;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.oauth.accounts.Accounts;
import dev.beandeck.connector.oauth.accounts.Clients;
import dev.beandeck.connector.oauth.accounts.Consents;
import dev.beandeck.connector.oauth.accounts.LoginSessions;
import dev.beandeck.connector.oauth.claims.ClaimRules;
import dev.beandeck.connector.oauth.claims.Customizers;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.claims.Preview;
import dev.beandeck.connector.oauth.claims.RuleBook;
import dev.beandeck.connector.oauth.feed.FeedEndpoint;
import dev.beandeck.connector.oauth.feed.RevocationFeed;
import dev.beandeck.connector.oauth.ledger.Ledger;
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

/** Opens the ledger, connects the taps to it, and publishes the beans. */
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
  private static final String FEEDING = "Feeding resource servers";
  private static final String READING_RULES = "Reading the claim rules";

  /** How soon a revocation on another node reaches the resource servers that wait on this one. */
  private static final Duration FEED_PAUSE = Duration.ofMillis(50);

  private final Taps taps;
  private final BeanFactory beans;
  private final TokenProperties properties;
  private final Clock clock = Clock.systemUTC();
  private final Registrations registrations = new Registrations();
  private final Chores chores = new Chores();
  private final Traffic traffic = new Traffic();
  private final Importer importer = new Importer();
  private final AtomicLong revision = new AtomicLong();
  private volatile Runnable onShutdown = () -> {};

  TokenConnector(Taps taps, BeanFactory beans, TokenProperties properties) {
    this.taps = taps;
    this.beans = beans;
    this.properties = properties;
  }

  /** Not sooner: Flyway refuses to start on a schema that already holds tables, such as ours. */
  @Override
  public void afterSingletonsInstantiated() {
    Optional<RegisteredClientRepository> clients = bean(RegisteredClientRepository.class);
    Optional<StoreTap.Diversion> diversion =
        bean(OAuth2AuthorizationService.class).flatMap(taps.store()::diversionOf);
    if (clients.isPresent() && diversion.isPresent()) {
      attach(diversion.get(), clients.get());
    } else {
      LOG.log(
          Level.WARNING,
          "Tokens are not watched: no single OAuth2AuthorizationService and RegisteredClientRepository bean could be attached to.");
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    onShutdown.run();
  }

  @Override
  public void close() {
    registrations.close();
    chores.close();
  }

  private void attach(StoreTap.Diversion diversion, RegisteredClientRepository clients) {
    Storage storage = Storage.beside(diversion.store(), properties, clock);
    Ledger ledger = storage.ledger();
    var feed = new RevocationFeed(ledger, clock);
    Runnable readRevision = () -> revision.set(ledger.revision());
    Runnable announce =
        () ->
            chores.atOnce(
                FEEDING,
                () -> {
                  feed.answerWaiters();
                  readRevision.run();
                });
    var books = new Bookkeeper(ledger, clients, traffic, announce, clock);
    var store = new WatchedStore(diversion.store(), books, chores);
    var personal = new PersonalClaims(properties.personalClaims());
    var rules = new RuleBook(storage.rules(), personal, clock);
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
            books,
            store,
            consents,
            sessions,
            chores.later("Writing revocations to the store"),
            clock);
    var census = new Census(ledger, clock);

    chores.run(READING_RULES, rules::catchUp);
    diversion.divertTo(store);
    taps.customizers().follow(rules);
    taps.requests()
        .setFilters(List.of(feedEndpoint(feed, clients), tokenRequests(clients), sessions));
    onShutdown = feed::close;

    chores.often(FEEDING, FEED_PAUSE, feed::answerWaiters);
    chores.often(READING_RULES, Duration.ofSeconds(1), rules::catchUp);
    chores.often("Reading the ledger", Duration.ofSeconds(1), readRevision);
    chores.slowly(
        "Entering the tokens that the ledger missed", Duration.ofSeconds(1), store::catchUp);
    chores.slowly(
        "Finishing abandoned revocations", Duration.ofMinutes(1), revoker::finishAbandonedSweeps);
    chores.slowly("Counting active tokens", Duration.ofSeconds(1), census::recount);
    chores.slowly(
        "Purging expired tokens",
        Duration.ofMinutes(10),
        () -> ledger.purgeExpiredBy(clock.millis() - properties.retention().toMillis()));
    storage
        .sql()
        .ifPresent(sql -> importer.start(sql, store, chores.later("Importing authorizations")));

    chores.apart("beandeck-tokens-index", () -> indexScopes(ledger));
    registrations.register(
        BeanName.ofType("Tokens"),
        new Tokens(
            snapshots(storage, store, census, feed, rules), ledger, revoker, personal, clock));

    registrations.register(
        BeanName.ofType("Accounts"),
        new Accounts(new Clients(clients, ledger), consents, sessions));
    registrations.register(
        BeanName.ofType("ClaimRules"),
        new ClaimRules(rules, new Preview(clients, beans, personal)));
  }

  /** A failure is no fault to report: the account may not be one that creates indexes. */
  private static void indexScopes(Ledger ledger) {
    try {
      ledger.speedUpSearches();
    } catch (RuntimeException failure) {
      LOG.log(Level.INFO, "Searches by scope have no index: {0}", Refusal.reasonFor(failure));
    }
  }

  private Supplier<JsonObject> snapshots(
      Storage storage, WatchedStore store, Census census, RevocationFeed feed, RuleBook rules) {
    String epoch = Snapshot.newEpoch();
    List<String> ignoredCustomizers = new Customizers(beans).ignored();
    return () ->
        Snapshot.begin(epoch, CAPABILITIES)
            .put("store", storage.ledger().store())
            .put("ledgerId", storage.ledger().id())
            .put("fallback", storage.fallback())
            .put("retentionMs", properties.retention().toMillis())
            .put("issued", traffic.total(Traffic.Counts::issued))
            .put("revoked", traffic.total(Traffic.Counts::revoked))
            .put("traffic", traffic.table())
            .put("active", census.active())
            .put("revision", revision.get())
            .put("resourceServers", feed.followers())
            .put("directories", taps.directories().table())
            .put("rulesVersion", rules.version())
            .put("import", importer.describe())
            .put(
                "bypassed",
                new JsonObject()
                    .put("jwt", traffic.bypassedJwt.sum())
                    .put("opaque", traffic.bypassedOpaque.sum()))
            .put("ignoredCustomizers", ignoredCustomizers)
            .put("unrecorded", traffic.unrecorded.sum())
            .put("missed", store.missed())
            .put("failures", chores.failures());
  }

  /** Secrets are checked as the server checks them. */
  private FeedEndpoint feedEndpoint(RevocationFeed feed, RegisteredClientRepository clients) {
    return new FeedEndpoint(
        feed,
        clients,
        bean(PasswordEncoder.class)
            .orElseGet(PasswordEncoderFactories::createDelegatingPasswordEncoder));
  }

  private TokenRequests tokenRequests(RegisteredClientRepository clients) {
    String path =
        bean(AuthorizationServerSettings.class)
            .orElseGet(AuthorizationServerSettings.builder()::build)
            .getTokenEndpoint();
    return new TokenRequests(path, clients, traffic);
  }

  private <T> Optional<T> bean(Class<T> type) {
    return Optional.ofNullable(beans.getBeanProvider(type).getIfUnique());
  }
}
