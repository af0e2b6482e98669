package dev.beandeck.connector.oauth;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.RecordMethodCache;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.Coverage;
import dev.beandeck.connector.discovery.Integration;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import javax.management.MBeanServer;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.security.web.FilterChainProxy;

/** Attaches the agent to a running authorization server that does not have the starter. */
public final class AuthorizationServerIntegration implements Integration {

  private AttachedServer attached;
  private List<FilterChainProxy> attachedTo = List.of();

  @Override
  public Coverage update(Application application) {
    if (attached != null
        && !application.beansOfType(FilterChainProxy.class).containsAll(attachedTo)) {
      detach();
    }
    // The copies of the connector share only the MBean server, so that is their lock.
    MBeanServer mbeans = ManagementFactory.getPlatformMBeanServer();
    synchronized (mbeans) {
      if (mbeans.isRegistered(BeanName.ofType("Tokens").toObjectName()) || attached != null) {
        return new Coverage(1, List.of());
      }
      // The starter attaches through its own beans, while they are being created.
      return application.isAgent() ? attach(application) : new Coverage(0, List.of());
    }
  }

  @Override
  public void detach() {
    if (attached != null) {
      attached.close();
      attached = null;
      attachedTo = List.of();
      RecordMethodCache.clear();
    }
  }

  private Coverage attach(Application application) {
    List<FilterChainProxy> chains = application.beansOfType(FilterChainProxy.class);
    if (chains.isEmpty()) {
      return new Coverage(
          0,
          List.of(
              "Its tokens are not listed, because the agent finds them only in a Spring Boot application that runs from its main method. Add the Beandeck starter."));
    }
    try {
      attached = new AttachedServer(new SecurityObjects(chains), propertiesOf(application));
      attachedTo = chains;
      attached.attach();
      return new Coverage(1, List.of());
    } catch (RuntimeException | LinkageError failure) {
      detach();
      return new Coverage(0, List.of(Refusal.reasonFor(failure)));
    }
  }

  /** Bound one by one, because Spring's caches would keep a class of the agent loaded. */
  private static TokenProperties propertiesOf(Application application) {
    Binder binder = Binder.get(application.beansOfType(ConfigurableEnvironment.class).get(0));
    return new TokenProperties(
        binder
            .bind("beandeck.tokens.retention", Duration.class)
            .orElse(DurationStyle.detectAndParse(TokenProperties.RETENTION)),
        binder
            .bind("beandeck.tokens.memory-capacity", Integer.class)
            .orElse(Integer.valueOf(TokenProperties.MEMORY_CAPACITY)),
        binder
            .bind("beandeck.tokens.personal-claims", Bindable.listOf(String.class))
            .orElse(List.of()),
        binder
            .bind("beandeck.tokens.rules-directory", String.class)
            .orElse(TokenProperties.RULES_DIRECTORY));
  }
}
