package dev.beandeck.connector.oauth;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.oauth.accounts.UserDetailsPostProcessor;
import dev.beandeck.connector.oauth.claims.ClaimRules;
import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.claims.Customizers;
import dev.beandeck.connector.oauth.claims.Preview;
import dev.beandeck.connector.oauth.feed.FeedEndpoint;
import dev.beandeck.connector.oauth.metrics.TokenMetrics;
import dev.beandeck.connector.oauth.store.StorePostProcessor;
import dev.beandeck.connector.oauth.store.StoreProxy;
import dev.beandeck.connector.oauth.support.Proxies;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.security.crypto.factory.PasswordEncoderFactories;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;

/**
 * The starter's way in: connects the proxies and filters to a {@link TokenService}, and adds the
 * feed and the rules.
 */
final class TokenConnector
    implements SmartInitializingSingleton, ApplicationListener<ContextClosedEvent>, AutoCloseable {

  private static final System.Logger LOG = System.getLogger(TokenConnector.class.getName());

  private final BeanFactory beans;
  private final TokenProperties properties;
  private volatile TokenService service;

  TokenConnector(BeanFactory beans, TokenProperties properties) {
    this.beans = beans;
    this.properties = properties;
  }

  /** Not sooner: Flyway refuses to start on a schema that already holds tables, such as ours. */
  @Override
  public void afterSingletonsInstantiated() {
    Optional<RegisteredClientRepository> clients = bean(RegisteredClientRepository.class);
    Optional<StoreProxy> store =
        bean(OAuth2AuthorizationService.class)
            .flatMap(beans.getBean(StorePostProcessor.class)::proxyBehind);
    if (clients.isPresent() && store.isPresent()) {
      attach(store.get(), clients.get());
    } else {
      LOG.log(
          Level.WARNING,
          "Tokens are not recorded: the connector needs exactly one OAuth2AuthorizationService bean that it can proxy, and one RegisteredClientRepository bean.");
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    if (service != null) {
      service.feed.close();
    }
  }

  @Override
  public void close() {
    if (service != null) {
      service.close();
    }
  }

  private void attach(StoreProxy store, RegisteredClientRepository clients) {
    Proxies.passOnSettings(store.proxy(), store.original());
    var server =
        new AuthorizationServer(
            store.original(),
            clients,
            bean(OAuth2AuthorizationConsentService.class).orElse(null),
            bean(AuthorizationServerSettings.class).orElse(null));
    Clock clock = Clock.systemUTC();
    service =
        new TokenService(
            server, Storage.open(server.store(), true, properties, clock), true, properties, clock);

    store.redirectTo(service.store);
    beans.getBean(CustomizerPostProcessor.class).use(service.rules);
    // The feed checks secrets as the server checks them.
    PasswordEncoder secrets =
        bean(PasswordEncoder.class)
            .orElseGet(PasswordEncoderFactories::createDelegatingPasswordEncoder);
    var feed = new FeedEndpoint(service.feed, clients, secrets, server.settings());
    beans
        .getBean(ConnectorFilters.class)
        .setFilters(Stream.concat(Stream.of(feed), service.filters().stream()).toList());

    service.start(
        new Tokens(
            service,
            new OperationLog(),
            snapshots(),
            () -> Outcome.refused("The starter creates the ledger by itself, where it can.")));
    service.registrations.register(
        BeanName.ofType("ClaimRules"),
        new ClaimRules(service.rules, new Preview(clients, beans, service.personal)));
  }

  private Supplier<JsonObject> snapshots() {
    var directories = beans.getBean(UserDetailsPostProcessor.class);
    List<String> ignoredCustomizers = new Customizers(beans).ignored();
    TokenMetrics metrics = service.metrics;
    return () ->
        service
            .snapshot(List.of("claim-rules", "revocation-feed"))
            .put("directories", directories.table())
            .put(
                "bypassed",
                new JsonObject()
                    .put("jwt", metrics.bypassedJwt.sum())
                    .put("opaque", metrics.bypassedOpaque.sum()))
            .put("ignoredCustomizers", ignoredCustomizers);
  }

  private <T> Optional<T> bean(Class<T> type) {
    return Optional.ofNullable(beans.getBeanProvider(type).getIfUnique());
  }
}
