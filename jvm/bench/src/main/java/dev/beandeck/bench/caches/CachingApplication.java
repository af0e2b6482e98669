package dev.beandeck.bench.caches;

import dev.beandeck.connector.boot.BeandeckAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;

/** A Spring context with one cache manager, with or without the starter. */
@Configuration
@EnableCaching
public class CachingApplication {

  static AnnotationConfigApplicationContext start(CacheManager manager, boolean watched) {
    var context = new AnnotationConfigApplicationContext();
    context.register(CachingApplication.class);
    context.registerBean("cacheManager", CacheManager.class, () -> manager);
    if (watched) {
      context.register(BeandeckAutoConfiguration.class);
    }
    context.refresh();
    return context;
  }
}
