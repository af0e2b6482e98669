package example.bookshop;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** Several cache managers, none of which records statistics. Their caches appear at the first use. */
@Configuration
@EnableCaching
class Caches {

  @Bean
  @Primary
  CacheManager cacheManager() {
    CaffeineCacheManager manager = new CaffeineCacheManager();
    manager.setCaffeine(Caffeine.newBuilder().maximumSize(20).expireAfterWrite(Duration.ofHours(1)));
    return manager;
  }

  @Bean
  CacheManager maps() {
    return new ConcurrentMapCacheManager();
  }

  /** Spring sees Hibernate's regions too, as in an application that JHipster has generated. */
  @Bean
  CacheManager regions(LocalContainerEntityManagerFactoryBean unit) {
    return new JCacheCacheManager((javax.cache.CacheManager) unit.getJpaPropertyMap().get("hibernate.javax.cache.cache_manager"));
  }

  @Bean
  CacheManager redis(@Value("${redis.port:0}") int port) {
    if (port == 0) {
      return new NoOpCacheManager();
    }
    LettuceConnectionFactory connections = new LettuceConnectionFactory("127.0.0.1", port);
    connections.afterPropertiesSet();
    return RedisCacheManager.builder(connections)
        .cacheDefaults(RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofMinutes(10)))
        .build();
  }
}
