package dev.beandeck.connector.pools;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.JsonCompression;
import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Registrations;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.Snapshot;
import dev.beandeck.connector.pools.meter.Meter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The MBean of one pool, and the meter that its hooks report to. */
final class WatchedPool implements DataSourceMXBean, AutoCloseable {

  private final OperationLog operations = new OperationLog();
  private final String epoch = Snapshot.newEpoch();
  private final Registrations registrations = new Registrations();
  private final String name;
  private final Pool pool;
  private final Meter meter;
  private final ConnectionLimit limit;

  /** Why the hooks do not fit, if they do not. The counts and the resize work without them. */
  private volatile String hookFailure;

  private boolean closed;

  WatchedPool(String name, Pool pool) {
    this.name = name;
    this.pool = pool;
    this.meter = new Meter(pool);
    this.limit = new ConnectionLimit(pool::login);
  }

  void publish(BeanName beanName) {
    tick();
    registrations.register(beanName, this);
  }

  /** Also puts a hook back that the application has replaced, as a metrics binder does. */
  synchronized void tick() {
    if (closed || !can(Pool.Capability.BORROWS)) {
      return;
    }
    try {
      pool.hook(meter);
    } catch (RuntimeException | LinkageError failure) {
      hookFailure = Refusal.reasonFor(failure);
      pool.unhook();
      return;
    }
    meter.tick();
  }

  Optional<String> problem() {
    return Optional.ofNullable(hookFailure)
        .map(
            reason ->
                "The borrows of the pool \"%s\" are not measured: %s".formatted(name, reason));
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public String getPoolName() {
    return pool.name();
  }

  @Override
  public int getIdentity() {
    return System.identityHashCode(pool.key());
  }

  @Override
  public int getMin() {
    return pool.size().min();
  }

  @Override
  public int getMax() {
    return pool.size().max();
  }

  @Override
  public int getActive() {
    return pool.active();
  }

  @Override
  public int getIdle() {
    return pool.idle();
  }

  @Override
  public int getWaiting() {
    return pool.waiting();
  }

  @Override
  public String getSnapshot() {
    List<String> capabilities =
        Stream.of(Pool.Capability.values())
            .filter(this::can)
            .map(capability -> "pool." + capability.name().toLowerCase(Locale.ROOT))
            .toList();
    return Snapshot.begin(epoch, capabilities)
        .put("name", name)
        .put("library", pool.library().name())
        .put("min", getMin())
        .put("max", getMax())
        .put("active", getActive())
        .put("idle", getIdle())
        .put("waiting", getWaiting())
        .put("database", limit.latest())
        .put("usage", can(Pool.Capability.BORROWS) ? meter.usage() : null)
        .toJson();
  }

  @Override
  public String holders() {
    return answer(meter::holders);
  }

  @Override
  public String saturations() {
    return answer(meter::saturations);
  }

  @Override
  public String statements() {
    return answer(meter::statements);
  }

  @Override
  public String analysis() {
    return answer(meter::analysis);
  }

  @Override
  public Outcome resize(String options, String operationId) {
    return operations.run(operationId, () -> resize(options));
  }

  @Override
  public Settlement settle(String operationId) {
    return operations.settle(operationId);
  }

  @Override
  public synchronized void close() {
    closed = true;
    registrations.close();
    pool.unhook();
    meter.close();
  }

  private synchronized Outcome resize(String options) {
    if (!can(Pool.Capability.RESIZE)) {
      throw new Refusal("This pool is resized in its server's configuration.");
    }
    pool.resize(pool.size().with(options));
    tick();
    return Outcome.applied(0);
  }

  private boolean can(Pool.Capability capability) {
    return pool.capabilities().contains(capability)
        && switch (capability) {
          case RESIZE -> true;
          case STATEMENTS -> hookFailure == null && meter.watchesStatements();
          case BORROWS, TIMEOUTS -> hookFailure == null;
        };
  }

  private static String answer(Supplier<JsonObject> reading) {
    return JsonCompression.deflateIfLong(JsonObject.answer(reading));
  }
}
