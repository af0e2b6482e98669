package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Application;
import dev.beandeck.connector.discovery.SpringBeans;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.function.SingletonSupplier;

/** Finds an application's cache managers, without creating a bean. */
final class Managers {

  /** The name is that of its bean, or of the bean that holds it. */
  record Found(String name, CacheManager manager, ClassLoader loader) {}

  private final List<Found> found = new ArrayList<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  private Managers() {}

  /** Only those that have caches of their own, and not those that pass calls on to others. */
  static List<Found> of(Application application) {
    var managers = new Managers();
    factoriesOf(application).forEach(managers::search);
    return managers.found;
  }

  private void search(ConfigurableListableBeanFactory factory) {
    ClassLoader loader =
        Objects.requireNonNullElse(
            factory.getBeanClassLoader(), CacheManager.class.getClassLoader());
    Map<String, Object> beans = SpringBeans.singletonsOf(factory);
    // Beans come first, so that a manager that is also held by another goes by its own name.
    beans.forEach(
        (name, bean) -> {
          if (targetOf(bean) instanceof CacheManager manager && delegatesOf(manager).isEmpty()) {
            add(name, manager, loader);
          }
        });
    beans.forEach(
        (name, bean) -> {
          if (bean instanceof CacheManager || bean instanceof CacheResolver) {
            addHeldBy(name, targetOf(bean), loader);
          } else if (bean instanceof CacheAspectSupport aspect) {
            resolversOf(aspect).forEach(resolver -> addHeldBy("cacheManager", resolver, loader));
          }
        });
  }

  private void addHeldBy(String name, Object holder, ClassLoader loader) {
    List<CacheManager> held =
        holder instanceof CacheManager manager
            ? delegatesOf(manager)
            : Internals.heldBy(holder, CacheManager.class);
    for (int index = 0; index < held.size(); index++) {
      String own = held.size() == 1 ? name : name + "." + (index + 1);
      var manager = (CacheManager) targetOf(held.get(index));
      if (delegatesOf(manager).isEmpty()) {
        add(own, manager, loader);
      } else if (seen.add(manager)) {
        addHeldBy(own, manager, loader);
      }
    }
  }

  private void add(String name, CacheManager manager, ClassLoader loader) {
    if (seen.add(manager)) {
      found.add(new Found(name, manager, loader));
    }
  }

  /**
   * One that keeps decorated caches in a map of its own is asked for them, and its delegates not.
   */
  private static List<CacheManager> delegatesOf(CacheManager manager) {
    return CacheMap.of(manager).isPresent()
        ? List.of()
        : Internals.heldBy(manager, CacheManager.class);
  }

  /** A {@code CachingConfigurer} may supply a manager that is no bean. */
  private static List<Object> resolversOf(CacheAspectSupport aspect) {
    return Internals.heldBy(aspect, SingletonSupplier.class).stream()
        .map(supplier -> Internals.read(supplier, "singletonInstance"))
        .filter(CacheResolver.class::isInstance)
        .toList();
  }

  private static Object targetOf(Object bean) {
    return bean instanceof CacheManager || bean instanceof CacheResolver
        ? Objects.requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean)
        : bean;
  }

  private static Set<ConfigurableListableBeanFactory> factoriesOf(Application application) {
    Set<ConfigurableListableBeanFactory> factories = new LinkedHashSet<>();
    for (Object context : application.springContexts()) {
      if (context instanceof ConfigurableApplicationContext own && own.isActive()) {
        factories.add(own.getBeanFactory());
      }
    }
    if (application.isAgent()) {
      // Spring's own registry also has the contexts of WARs, and those without Spring Boot.
      Object registry =
          Internals.read(
              null, Internals.field(DefaultListableBeanFactory.class, "serializableFactories"));
      for (Object reference : ((Map<?, ?>) registry).values()) {
        if (((Reference<?>) reference).get() instanceof ConfigurableListableBeanFactory factory) {
          factories.add(factory);
        }
      }
    }
    return factories;
  }
}
