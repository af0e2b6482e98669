package dev.beandeck.connector.pools.libraries;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.pool.HikariPool;
import com.zaxxer.hikari.util.ClockSource;
import com.zaxxer.hikari.util.ConcurrentBag.IConcurrentBagEntry;
import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.jdbc.PoolLogin;
import dev.beandeck.connector.pools.Pool;
import dev.beandeck.connector.pools.meter.Loan;
import dev.beandeck.connector.pools.meter.Meter;
import dev.beandeck.connector.unit.PoolSize;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * A HikariCP pool. The hook stands in front of the pool's metrics tracker, which it goes on
 * calling. The configuration is left alone, so the application can still set a tracker of its own
 * later.
 */
final class HikariAdapter implements Pool {

  private static final Set<Capability> CAPABILITIES = Set.of(Capability.values());

  private final HikariPool pool;
  private final HikariConfig config;
  private final Lendings lendings = new Lendings();
  private Field connection;
  private Swap tracker;

  HikariAdapter(HikariPool pool) {
    this.pool = pool;
    this.config = (HikariConfig) Internals.read(pool, "config");
  }

  HikariConfig config() {
    return config;
  }

  @Override
  public HikariPool key() {
    return pool;
  }

  @Override
  public Library library() {
    return Library.HIKARICP;
  }

  @Override
  public String name() {
    return config.getPoolName();
  }

  @Override
  public Set<Capability> capabilities() {
    return CAPABILITIES;
  }

  @Override
  public PoolSize size() {
    return new PoolSize(config.getMinimumIdle(), config.getMaximumPoolSize());
  }

  @Override
  public int active() {
    return pool.getActiveConnections();
  }

  @Override
  public int idle() {
    return pool.getIdleConnections();
  }

  @Override
  public int waiting() {
    return pool.getThreadsAwaitingConnection();
  }

  @Override
  public boolean isClosed() {
    return pool.poolState == HikariPool.POOL_SHUTDOWN;
  }

  @Override
  public Login login() {
    return PoolLogin.of(config);
  }

  @Override
  public void resize(PoolSize size) {
    // In this order the minimum is never above the maximum.
    config.setMinimumIdle(Math.min(size.min(), config.getMaximumPoolSize()));
    config.setMaximumPoolSize(size.max());
    config.setMinimumIdle(size.min());
    if (pool.getTotalConnections() > size.max()) {
      // A lower maximum closes nothing by itself.
      pool.softEvictConnections();
    }
  }

  @Override
  public void hook(Meter meter) {
    if (!Swap.holds(tracker)) {
      Field field = Internals.field(HikariPool.class, "metricsTracker");
      Map<String, Method> methods = new HashMap<>();
      for (Method method : field.getType().getMethods()) {
        method.setAccessible(true);
        methods.put(method.getName(), method);
      }
      connection =
          Internals.field(
              methods.get("recordConnectionUsage").getParameterTypes()[0], "connection");
      tracker =
          Swap.install(
              pool,
              field,
              next ->
                  Proxy.newProxyInstance(
                      field.getType().getClassLoader(),
                      new Class<?>[] {field.getType()},
                      new Tracker(meter, next, methods)));
    }
    lendings.dropIf(entry -> !isInUse(entry) && Internals.read(entry, connection) == null);
  }

  @Override
  public void unhook() {
    Swap.undo(tracker);
    lendings.close();
  }

  private static boolean isInUse(Object entry) {
    return ((IConcurrentBagEntry) entry).getState() == IConcurrentBagEntry.STATE_IN_USE;
  }

  private final class Tracker implements InvocationHandler {
    private final Meter meter;
    private final Object next;
    private final Map<String, Method> methods;

    Tracker(Meter meter, Object next, Map<String, Method> methods) {
      this.meter = meter;
      this.next = next;
      this.methods = methods;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
      switch (method.getName()) {
        case "recordBorrowStats" ->
            Lendings.safely(() -> borrowed(arguments[0], (Long) arguments[1]));
        case "recordConnectionUsage" -> Lendings.safely(() -> lendings.end(arguments[0]));
        case "recordBorrowTimeoutStats" ->
            meter.timedOut(ClockSource.elapsedNanos((Long) arguments[0]));
        default -> {}
      }
      try {
        return methods.getOrDefault(method.getName(), method).invoke(next, arguments);
      } catch (InvocationTargetException thrown) {
        throw thrown.getCause();
      }
    }

    /** HikariCP wraps the entry's connection just after this, and so wraps the stand-in. */
    private void borrowed(Object entry, long startTime) {
      // Its return was missed if the application replaced the tracker meanwhile.
      lendings.end(entry);
      if (Internals.read(entry, connection) == null) {
        return;
      }
      Loan loan = meter.borrowed(ClockSource.elapsedNanos(startTime), () -> isInUse(entry));
      lendings.begin(
          entry, loan, Swap.install(entry, connection, real -> loan.watch((Connection) real)));
    }
  }
}
