package dev.beandeck.connector.hibernate.beans;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Secrets;
import dev.beandeck.connector.caches.store.Store;
import dev.beandeck.connector.hibernate.cache.RegionStore;
import dev.beandeck.connector.hibernate.cache.RoleCache;
import dev.beandeck.connector.hibernate.logging.LogLevels;
import dev.beandeck.connector.hibernate.model.Relations;
import dev.beandeck.connector.unit.ProviderUnit;
import dev.beandeck.connector.unit.UnitChange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.Region;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.resource.transaction.spi.TransactionCoordinatorBuilder;
import org.hibernate.stat.CacheRegionStatistics;

/** The protocol's view of a session factory as a whole. */
public final class FactoryUnit implements ProviderUnit {
  private static final List<String> OWN_PREFIXES = List.of("hibernate.", "jakarta.", "beandeck.");

  private final SessionFactoryImplementor factory;
  private final String cacheStore;
  private final LogLevels logLevels = new LogLevels();

  /** By region. Hibernate makes a query's region when the query first names it. */
  private final Map<String, Store> stores = new ConcurrentHashMap<>();

  public FactoryUnit(SessionFactoryImplementor factory, List<RoleCache> caches) {
    this.factory = factory;
    cacheStore = caches.isEmpty() ? "none" : caches.get(0).store().name();
  }

  public static Optional<DataSource> dataSourceOf(SessionFactoryImplementor factory) {
    return Optional.ofNullable(factory.getServiceRegistry().getService(ConnectionProvider.class))
        .filter(provider -> provider.isUnwrappableAs(DataSource.class))
        .map(provider -> provider.unwrap(DataSource.class));
  }

  public String name() {
    return nameOf(factory);
  }

  public static String nameOf(SessionFactoryImplementor factory) {
    return Stream.of("beandeck.unit", "hibernate.persistenceUnitName")
        .flatMap(property -> Stream.ofNullable(factory.getProperties().get(property)))
        .map(String::valueOf)
        .findFirst()
        .orElse("default");
  }

  /** A class, or a JDBC URL without its password. */
  public String dataSource() {
    Object url = factory.getProperties().getOrDefault("jakarta.persistence.jdbc.url", "unknown");
    return dataSourceOf(factory)
        .map(pool -> pool.getClass().getName())
        .orElseGet(() -> Secrets.maskWithin(String.valueOf(url)));
  }

  /** Hibernate has no MBeans of its own to be told apart from. */
  @Override
  public int sessionHash() {
    return 0;
  }

  @Override
  public Optional<String> cacheStore() {
    return Optional.of(cacheStore);
  }

  @Override
  public List<Integer> storeIds() {
    return regions().map(region -> storeOf(region).id()).toList();
  }

  @Override
  public JsonObject details() {
    var options = factory.getSessionFactoryOptions();
    Map<String, Object> own = new HashMap<>(factory.getProperties());
    own.keySet().removeIf(name -> OWN_PREFIXES.stream().noneMatch(name::startsWith));
    return logLevels
        .addTo(new JsonObject())
        .put("database", factory.getJdbcServices().getDialect().getClass().getSimpleName())
        .put("transactionType", isJta() ? "JTA" : "RESOURCE_LOCAL")
        .put(
            "dataSources",
            List.of(new JsonObject().put("role", "default").put("name", dataSource())))
        .put("batchWriting", options.getJdbcBatchSize() > 1 ? "JDBC" : null)
        .put("batchSize", options.getJdbcBatchSize())
        .put("fetchSize", options.getJdbcFetchSize())
        .put("properties", JsonObject.of(Secrets.maskProperties(own)))
        .put("profiler", "NONE")
        .put(
            "statementCache",
            new JsonObject().put("enabled", false).put("size", 0).put("available", false));
  }

  @Override
  public Outcome configure(UnitChange change) {
    if (change.profiler().isPresent() || change.statementCacheSize().isPresent()) {
      throw new Refusal("Hibernate has no profiler or statement cache of its own.");
    }
    logLevels.set(change.logLevel().orElseThrow(), change.category());
    return Outcome.applied(0);
  }

  @Override
  public List<JsonObject> relations() {
    return Relations.of(factory);
  }

  @Override
  public Outcome clearStatementCache() {
    throw new Refusal("Hibernate leaves caching statements to the pool or the driver.");
  }

  @Override
  public List<QueryCache> queryCaches() {
    return queryRegions().stream().map(this::describe).toList();
  }

  @Override
  public Outcome clearQueryCache(String name) {
    List<Region> chosen =
        queryRegions().stream()
            .filter(region -> name.isEmpty() || name.equals(region.getName()))
            .toList();
    if (chosen.isEmpty() && !name.isEmpty()) {
      throw new Refusal("There is no query region named \"" + name + "\".");
    }
    int dropped = chosen.stream().mapToInt(region -> storeOf(region).count()).sum();
    chosen.forEach(Region::clear);
    return chosen.stream().allMatch(region -> storeOf(region).isCountable())
        ? Outcome.applied(dropped)
        : Outcome.applied(0, Store.UNKNOWN_COUNT);
  }

  @Override
  public Optional<Coordination> coordination() {
    return Optional.empty();
  }

  @Override
  public List<EntryLock> locks(int atMost) {
    throw new Refusal("No thread waits on Hibernate's cache locks.");
  }

  private boolean isJta() {
    return factory.getServiceRegistry().requireService(TransactionCoordinatorBuilder.class).isJta();
  }

  private List<Region> queryRegions() {
    return regions().filter(QueryResultsRegion.class::isInstance).toList();
  }

  private Stream<Region> regions() {
    var cache = factory.getCache();
    return Stream.ofNullable(cache.getCacheRegionNames())
        .flatMap(Set::stream)
        .sorted()
        .map(cache::getRegion)
        .filter(Objects::nonNull);
  }

  private QueryCache describe(Region region) {
    Store store = storeOf(region);
    CacheRegionStatistics counts =
        factory.getStatistics().getQueryRegionStatistics(region.getName());
    return new QueryCache(
        region.getName(),
        null,
        store.size(),
        store.expiry().liveMs().orElse(null),
        store.count(),
        counts == null ? 0 : counts.getHitCount(),
        counts == null ? 0 : counts.getMissCount(),
        store.expiry().idleMs().orElse(null),
        store.unknown(store.isCountable()));
  }

  private Store storeOf(Region region) {
    return stores.computeIfAbsent(region.getName(), name -> RegionStore.of(region));
  }
}
