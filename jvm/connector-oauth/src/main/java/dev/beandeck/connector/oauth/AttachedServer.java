package dev.beandeck.connector.oauth;

import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.oauth.ledger.MemoryLedger;
import dev.beandeck.connector.oauth.store.StoreProxy;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.web.filter.CompositeFilter;

/**
 * The agent's way in: puts a proxy into the fields that hold the server's store, and can take it
 * out again.
 */
final class AttachedServer implements AutoCloseable {

  private final Clock clock = Clock.systemUTC();
  private final OperationLog operations = new OperationLog();
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private final SecurityObjects objects;
  private final AuthorizationServer server;
  private final StoreProxy store;
  private final TokenProperties properties;
  private volatile TokenService service;
  private volatile Filter filters;

  /**
   * Changes nothing yet. Throws a {@link Refusal} if this is not a server that it can attach to.
   */
  AttachedServer(SecurityObjects objects, TokenProperties properties) {
    this.objects = objects;
    this.properties = properties;
    store = new StoreProxy(exactlyOne(OAuth2AuthorizationService.class));
    server =
        new AuthorizationServer(
            store.original(),
            exactlyOne(RegisteredClientRepository.class),
            objects.instancesOf(OAuth2AuthorizationConsentService.class).stream()
                .findAny()
                .orElse(null),
            objects.instancesOf(AuthorizationServerSettings.class).stream().findAny().orElse(null));
  }

  /** The store comes before the filters, which would otherwise report its tokens as unrecorded. */
  synchronized void attach() {
    boolean sameClass = store.original().getClass().isInstance(store.proxy());
    for (SecurityObjects.Reference reference :
        objects.referencesTo(OAuth2AuthorizationService.class)) {
      // The application's own code may cast its store, which an interface's proxy would fail.
      boolean isSprings =
          Stream.of(reference.owner(), store.original())
              .anyMatch(
                  each -> each.getClass().getName().startsWith("org.springframework.security."));
      if ((sameClass || isSprings)
          && reference.field().getType().isInstance(store.proxy())
          && !reference.owner().getClass().isRecord()
          && !reference.owner().getClass().isHidden()) {
        replace(reference, store.proxy());
      }
    }
    use(Storage.open(server.store(), false, properties, clock));

    // Not as further filters of a chain, whose number Spring Security puts into the application's
    // metrics.
    for (SecurityObjects.Reference reference :
        objects.referencesTo(FilterChainProxy.FilterChainDecorator.class)) {
      if (reference.owner() instanceof FilterChainProxy
          && reference.read() instanceof FilterChainProxy.FilterChainDecorator own) {
        replace(reference, new Decorator(own));
      }
    }
  }

  @Override
  public synchronized void close() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
    store.redirectTo(store.original());
    if (service != null) {
      service.close();
    }
  }

  private void use(Storage storage) {
    var next = new TokenService(server, storage, false, properties, clock);
    var composite = new CompositeFilter();
    composite.setFilters(next.filters());
    store.redirectTo(next.store);
    filters = composite;
    if (service != null) {
      service.close();
    }
    service = next;
    List<String> further = storage.awaitsConsent() ? List.of("ledger.create") : List.of();
    next.start(new Tokens(next, operations, () -> next.snapshot(further), this::createLedger));
  }

  private synchronized Outcome createLedger() {
    if (!(service.ledger instanceof MemoryLedger memory)) {
      return Outcome.applied(0, "The ledger is already in the database.");
    }
    if (undo.isEmpty() || !service.storage.awaitsConsent()) {
      throw new Refusal("This server has no database that can hold the ledger.");
    }
    Storage created = Storage.open(server.store(), true, properties, clock);
    if (created.fallback() != null) {
      throw new Refusal("The tables could not be created: " + created.fallback());
    }
    memory.copyCutoffsTo(created.ledger());
    use(created);
    return Outcome.applied(0);
  }

  private void replace(SecurityObjects.Reference reference, Object value) {
    Object original = reference.read();
    reference.write(value);
    undo.push(() -> reference.write(original));
  }

  private <T> T exactlyOne(Class<T> type) {
    List<T> found = objects.instancesOf(type);
    if (found.size() != 1) {
      throw new Refusal(
          "Its tokens are not listed, because the security filters use %s %s, and Beandeck needs exactly one."
              .formatted(found.isEmpty() ? "no" : "more than one", type.getSimpleName()));
    }
    return found.get(0);
  }

  /** Runs the connector's filters before Spring Security's. */
  private final class Decorator implements FilterChainProxy.FilterChainDecorator {
    private final FilterChainProxy.FilterChainDecorator own;

    Decorator(FilterChainProxy.FilterChainDecorator own) {
      this.own = own;
    }

    @Override
    public FilterChain decorate(FilterChain original) {
      return own.decorate(original);
    }

    @Override
    public FilterChain decorate(FilterChain original, List<Filter> securityFilters) {
      FilterChain secured = own.decorate(original, securityFilters);
      return (request, response) -> filters.doFilter(request, response, secured);
    }
  }
}
