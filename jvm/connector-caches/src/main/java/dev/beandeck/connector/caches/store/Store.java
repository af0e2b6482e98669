package dev.beandeck.connector.caches.store;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.unit.CacheCapability;
import dev.beandeck.connector.unit.CacheChange;
import dev.beandeck.connector.unit.CacheType;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One cache in a cache library, whether it holds a Hibernate region or the application's own data.
 * This class describes a library of which nothing is known. To support one, override what it can
 * do, and choose it in {@link JCacheStore#of} or in {@code SpringStores}.
 */
public class Store {

  /** One level of storage, such as the heap. The size and its unit are null where not known. */
  public record Tier(String name, Long size, String unit) {}

  public static final String UNKNOWN_COUNT = "The number of entries that were dropped is unknown.";

  private final String name;
  private final int id;

  /** The cache is the library's own object, by which two users of it are recognised. */
  public Store(String name, Object cache) {
    this.name = name;
    this.id = System.identityHashCode(cache);
  }

  /**
   * Whether a cache of this name is the one by which Hibernate tells whether query results still
   * hold. Clearing it would serve stale results, so it is never offered as an application's cache.
   */
  public static boolean isHibernatesOwn(String cacheName) {
    return cacheName.endsWith("default-update-timestamps-region")
        || cacheName.endsWith("TimestampsCache");
  }

  /** The library's. */
  public final String name() {
    return name;
  }

  public final int id() {
    return id;
  }

  /** Whether several JVMs use the same entries. */
  public boolean isShared() {
    return false;
  }

  /** The same in every JVM that shares the entries. It may ask the server. Empty if not known. */
  public Optional<String> sharedId() {
    return Optional.empty();
  }

  /** Whether {@link #keys} and {@link #peek} see the entries. */
  public boolean isListable() {
    return isLocal();
  }

  /** Whether they are also cheap, and leave the statistics and the order of eviction alone. */
  public boolean isLocal() {
    return false;
  }

  /** Whether a lookup that misses loads the value, so that its caller cannot tell it from a hit. */
  public boolean loadsItself() {
    return false;
  }

  /** Whether removing a key also deletes what is behind it. Empty if only JCache can tell. */
  public Optional<Boolean> writesThrough() {
    return Optional.empty();
  }

  /**
   * Whether eviction also considers how often a key is used, and so does better than the sizing
   * curve.
   */
  public boolean beatsLru() {
    return false;
  }

  public Stream<Object> keys() {
    return Stream.empty();
  }

  /** Null if there is no entry. */
  public Object peek(Object key) {
    return null;
  }

  public Optional<Long> ageMs(Object key) {
    return Optional.empty();
  }

  public boolean isCountable() {
    return isLocal();
  }

  /** 0 unless it {@link #isCountable}. */
  public int count() {
    return 0;
  }

  /** The most entries that it holds, or 0 for no limit. Empty if it is limited in another way. */
  public Optional<Integer> limit() {
    return Optional.empty();
  }

  /** Empty for a library that has no tiers, or does not describe them. */
  public List<Tier> tiers() {
    return List.of();
  }

  public StoreExpiry expiry() {
    return StoreExpiry.UNKNOWN;
  }

  /** Empty if {@link #resize} works. */
  protected Optional<String> whySizeIsFixed() {
    return Optional.of(
        "Beandeck cannot change a size in " + name + ". Set it in the cache's configuration.");
  }

  /** Empty if {@link #expireAfter} works. */
  protected Optional<String> whyExpiryIsFixed() {
    return Optional.of(
        "Beandeck cannot change an expiry in " + name + ". Set it in the cache's configuration.");
  }

  protected String whyUnlisted() {
    return name + " does not let its entries be listed.";
  }

  protected void resize(int entries) {}

  /** An empty time stands for no expiry. */
  protected void expireAfter(Optional<Long> millis) {}

  /** Stops whatever it does in the background. The cache itself stays as it is. */
  public void stopWatching() {}

  /** Empty also for the capabilities that do not depend on the store. */
  public final Optional<String> whyNot(CacheCapability capability) {
    return switch (capability) {
      case RESIZE -> whySizeIsFixed();
      case EXPIRY -> whyExpiryIsFixed();
      case LIST, VALUES, VERIFY -> isListable() ? Optional.empty() : Optional.of(whyUnlisted());
      default -> Optional.empty();
    };
  }

  /** Every option is accepted before any is applied. Naming a present value changes nothing. */
  public final synchronized void configure(CacheChange change) {
    boolean changesType = change.type().isPresent() && !change.type().equals(type());
    boolean setsFlag =
        Stream.of(change.alwaysRefresh(), change.refreshOnlyIfNewer(), change.disableHits())
            .anyMatch(flag -> flag.orElse(false));
    if (changesType
        || setsFlag
        || change.expiry().flatMap(CacheChange.Expiry::dailyAt).isPresent()) {
      throw new Refusal("A cache in " + name + " has only a size and an expiry by age to change.");
    }
    Optional<Integer> size = change.size().filter(wanted -> wanted != size());
    Optional<CacheChange.Expiry> expiry =
        change.expiry().filter(wanted -> !expiry().isOnly(wanted.afterMs()));
    refuse(size.flatMap(wanted -> whySizeIsFixed()));
    refuse(size.filter(wanted -> wanted == 0).map(wanted -> name + " needs a size of at least 1."));
    refuse(expiry.flatMap(wanted -> whyExpiryIsFixed()));
    size.ifPresent(this::resize);
    expiry.ifPresent(wanted -> expireAfter(wanted.afterMs()));
  }

  /** The limit as the protocol's first release wrote it, in EclipseLink's terms. */
  public final Optional<CacheType> type() {
    return limit().map(entries -> entries == 0 ? CacheType.FULL : CacheType.CACHE);
  }

  /** 0 without a known limit. */
  public final int size() {
    return limit().orElse(0);
  }

  /** Those of {@code size}, {@code expiry} and {@code entries} that it cannot tell. */
  public final List<String> unknown(boolean countable) {
    return Stream.of(
            limit().isEmpty() ? "size" : null,
            expiry().isKnown() ? null : "expiry",
            countable ? null : "entries")
        .filter(Objects::nonNull)
        .toList();
  }

  /** Its part of a cache's details. */
  public final JsonObject details() {
    return new JsonObject()
        .put("tiers", tiers().stream().map(Store::toJson).toList())
        .put("readsCountAsUse", isListable() && !isLocal())
        .put("sharedId", sharedId().orElse(null))
        .put(
            "live",
            Stream.of(
                    whySizeIsFixed().isEmpty() ? "size" : null,
                    whyExpiryIsFixed().isEmpty() ? "expiryMs" : null)
                .filter(Objects::nonNull)
                .toList());
  }

  private static JsonObject toJson(Tier tier) {
    return new JsonObject()
        .put("name", tier.name())
        .put("size", tier.size())
        .put("unit", tier.unit());
  }

  private static void refuse(Optional<String> reason) {
    if (reason.isPresent()) {
      throw new Refusal(reason.get());
    }
  }
}
