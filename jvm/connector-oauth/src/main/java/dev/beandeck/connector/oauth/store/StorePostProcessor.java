package dev.beandeck.connector.oauth.store;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** Puts a proxy in front of each store bean, so that its calls can later be redirected. */
public final class StorePostProcessor implements BeanPostProcessor {

  private final Map<Object, StoreProxy> proxies =
      Collections.synchronizedMap(new IdentityHashMap<>());

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof OAuth2AuthorizationService store)) {
      return bean;
    }
    var redirectable = new StoreProxy(store);
    proxies.put(redirectable.proxy(), redirectable);
    return redirectable.proxy();
  }

  /** Empty for a store that was created too early to be post-processed. */
  public Optional<StoreProxy> proxyBehind(OAuth2AuthorizationService bean) {
    return Optional.ofNullable(proxies.get(bean));
  }
}
