package example.bookshop;

import java.util.concurrent.atomic.AtomicLong;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.caffeine.CaffeineCache;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Each answer has a new serial number unless it is cached, by which a test tells hits from misses. */
@RestController
class QuoteController {

  private static final AtomicLong SERIAL = new AtomicLong();

  private final CacheManager caches;

  QuoteController(CacheManager caches) {
    this.caches = caches;
  }

  @GetMapping("/quotes/{id}")
  @Cacheable("quotes")
  public Quote quote(@PathVariable long id) {
    return new Quote();
  }

  @GetMapping("/stock/{id}")
  @Cacheable(cacheNames = "stock", cacheManager = "redis")
  public long stock(@PathVariable long id) {
    return SERIAL.incrementAndGet();
  }

  /** Its key lacks equals, so it never hits, and its map grows with every call. */
  @GetMapping("/search/{text}")
  @Cacheable(cacheNames = "searches", cacheManager = "maps")
  public long search(@PathVariable StringBuilder text) {
    return SERIAL.incrementAndGet();
  }

  /** Casts a cache, and creates it if need be. */
  @GetMapping("/shelves/{name}")
  public long shelf(@PathVariable String name) {
    return ((CaffeineCache) caches.getCache(name)).get("serial", SERIAL::incrementAndGet);
  }

  public static class Quote {
    public final long serial = SERIAL.incrementAndGet();
    public final String supplierPassword = "hunter2";
  }
}
