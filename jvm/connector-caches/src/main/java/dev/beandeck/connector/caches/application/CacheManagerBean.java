package dev.beandeck.connector.caches.application;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.ConnectorErrors;
import dev.beandeck.connector.JsonCompression;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.naming.NameClaim;
import dev.beandeck.connector.naming.UnitOrigin;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Publishes the caches of one manager, which come and go while the application runs. */
public final class CacheManagerBean implements CacheManagerMXBean, AutoCloseable {

  /** Some applications make a cache for each customer, and watching one takes about 15 kB. */
  public static final int MAX_CACHES = 1_000;

  private record Published(
      ApplicationCache.Parts parts, ApplicationCache cache, Registrations registration) {}

  private final String epoch = Snapshot.newEpoch();
  private final OperationLog operations = new OperationLog();
  private final Registrations registration = new Registrations();
  private final Map<String, Published> caches = new ConcurrentSkipListMap<>();
  private final int managerId;
  private final NameClaim claim;
  private volatile String name;
  private boolean closed;

  /** The loader is the application's, which tells two managers of one name apart. */
  public CacheManagerBean(String name, Object manager, ClassLoader loader) {
    managerId = System.identityHashCode(manager);
    var origin = UnitOrigin.of(name, loader.getResource(""), manager.getClass().getName(), loader);
    claim = new NameClaim(origin, this::publishAs, this::unpublish);
  }

  /** What the other managers and the persistence units list, in every copy of the connector. */
  public static Set<Integer> storesListedBesides(Collection<CacheManagerBean> own) {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    Set<ObjectName> others = new HashSet<>();
    for (String type : List.of("Unit", "CacheManager")) {
      others.addAll(server.queryNames(BeanName.ofType(type).toPattern(), null));
    }
    own.stream()
        .filter(bean -> bean.name != null)
        .forEach(bean -> others.remove(bean.beanName("CacheManager").toObjectName()));
    Set<Integer> ids = new HashSet<>();
    for (ObjectName other : others) {
      try {
        ids.addAll(List.of((Integer[]) server.getAttribute(other, "StoreIds")));
      } catch (JMException | RuntimeException goneOrOlder) {
        // The connector's first release has no such attribute.
      }
    }
    return ids;
  }

  public static String tooManyCachesIn(String manager) {
    return "%s has more than %d caches, and the rest are not listed."
        .formatted(manager, MAX_CACHES);
  }

  public void publish() throws JMException {
    claim.register();
  }

  /** Lists these caches from now on. One that is left out or replaced is closed. */
  public synchronized void show(Map<String, ApplicationCache.Parts> wanted) {
    for (var entry : Map.copyOf(caches).entrySet()) {
      if (!entry.getValue().parts().equals(wanted.get(entry.getKey()))) {
        remove(entry.getKey());
      }
    }
    for (ApplicationCache.Parts parts : wanted.values()) {
      if (!closed && !caches.containsKey(parts.name())) {
        var published =
            new Published(parts, new ApplicationCache(parts, operations), new Registrations());
        register(published);
        caches.put(parts.name(), published);
      }
    }
  }

  @Override
  public String getSnapshot() {
    List<JsonObject> rows = new ArrayList<>();
    for (Published published : caches.values()) {
      try {
        rows.add(published.cache().toJson());
      } catch (RuntimeException | LinkageError failure) {
        // One cache that has just been closed must not hide the others.
        ConnectorErrors.log(failure);
      }
    }
    return JsonCompression.deflateIfLong(
        Snapshot.begin(epoch, List.of("cache.invalidate-each"))
            .put("unit", name)
            .put("caches", rows)
            .toJson());
  }

  @Override
  public List<Integer> getStoreIds() {
    return Stream.concat(
            Stream.of(managerId),
            caches.values().stream().map(published -> published.cache().storeId()))
        .toList();
  }

  @Override
  public Settlement settle(String operationId) {
    return operations.settle(operationId);
  }

  @Override
  public void close() {
    claim.close();
    unpublish();
  }

  private synchronized void publishAs(String unit) {
    registration.close();
    name = unit;
    registration.register(beanName("CacheManager"), this);
    caches.values().forEach(this::register);
  }

  /** Also when a new deployment of the application has taken over the name. */
  private synchronized void unpublish() {
    closed = true;
    registration.close();
    List.copyOf(caches.keySet()).forEach(this::remove);
  }

  private void register(Published published) {
    published.registration().close();
    published
        .registration()
        .register(
            beanName("ApplicationCache").with("entity", published.parts().name()),
            published.cache());
  }

  private void remove(String cache) {
    Published published = caches.remove(cache);
    published.registration().close();
    published.cache().close();
  }

  private BeanName beanName(String type) {
    return BeanName.ofType(type).with("unit", name);
  }
}
