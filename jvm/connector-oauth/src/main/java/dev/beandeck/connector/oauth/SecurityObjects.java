package dev.beandeck.connector.oauth;

import dev.beandeck.connector.Internals;
import jakarta.servlet.Filter;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.web.FilterChainProxy;

/**
 * The filters and authentication providers of a running application, found from its beans. They
 * hold the server's stores, also those that are not beans.
 */
final class SecurityObjects {

  /** A field of one object. */
  record Reference(Object owner, Field field) {
    Object read() {
      return Internals.read(owner, field);
    }

    void write(Object value) {
      Internals.write(owner, field, value);
    }
  }

  private static final int MAX_OBJECTS = 10_000;

  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<Reference> references = new ArrayList<>();

  SecurityObjects(List<FilterChainProxy> roots) {
    Queue<Object> waiting = new ArrayDeque<>(roots);
    while (!waiting.isEmpty() && seen.size() < MAX_OBJECTS) {
      Object next = waiting.remove();
      if (seen.add(next)) {
        heldBy(next).filter(SecurityObjects::leadsToStores).forEach(waiting::add);
      }
    }
  }

  /** The fields that hold an object of this type. */
  List<Reference> referencesTo(Class<?> type) {
    return references.stream().filter(reference -> type.isInstance(reference.read())).toList();
  }

  <T> List<T> instancesOf(Class<T> type) {
    Set<T> instances = Collections.newSetFromMap(new IdentityHashMap<>());
    referencesTo(type).forEach(reference -> instances.add(type.cast(reference.read())));
    return List.copyOf(instances);
  }

  private Stream<Object> heldBy(Object owner) {
    if (isPlainList(owner)) {
      return Stream.of(((List<?>) owner).toArray());
    }
    List<Reference> fields =
        Internals.instanceFields(owner.getClass()).stream()
            .map(field -> new Reference(owner, field))
            .toList();
    references.addAll(fields);
    return Stream.concat(
        Stream.ofNullable(AopProxyUtils.getSingletonTarget(owner)),
        fields.stream().map(Reference::read));
  }

  private static boolean isPlainList(Object object) {
    return object instanceof List && object.getClass().getName().startsWith("java.");
  }

  /** The rest of the application is left alone. */
  private static boolean leadsToStores(Object object) {
    if (object == null
        || object instanceof OAuth2AuthorizationService
        || object instanceof OAuth2AuthorizationConsentService
        || object instanceof RegisteredClientRepository) {
      return false;
    }
    return isPlainList(object)
        || object instanceof Filter
        || object instanceof AuthenticationProvider
        || object instanceof AuthenticationManager
        || object.getClass().getName().startsWith("org.springframework.security.");
  }
}
