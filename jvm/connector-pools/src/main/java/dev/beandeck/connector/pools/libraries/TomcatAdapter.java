package dev.beandeck.connector.pools.libraries;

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
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import org.apache.tomcat.jdbc.pool.ConnectionPool;
import org.apache.tomcat.jdbc.pool.JdbcInterceptor;
import org.apache.tomcat.jdbc.pool.PoolConfiguration;
import org.apache.tomcat.jdbc.pool.PooledConnection;

/**
 * A pool of Tomcat JDBC. The hooks stand in front of its queues of idle and of busy connections.
 */
final class TomcatAdapter implements Pool {

  private static final Set<Capability> CAPABILITIES = Set.of(Capability.values());

  private final ConnectionPool pool;
  private final PoolConfiguration config;
  private final String name;
  private final Lendings lendings = new Lendings();

  /** Holds a class of the JDK's, so that a pooled thread does not keep the connector alive. */
  private final ThreadLocal<long[]> waited = ThreadLocal.withInitial(() -> new long[1]);

  private Swap idleQueue;
  private Swap busyQueue;

  TomcatAdapter(ConnectionPool pool, String otherName) {
    this.pool = pool;
    this.config = pool.getPoolProperties();
    // The default name has a hash in it, which differs from node to node.
    this.name = pool.getName().startsWith("Tomcat Connection Pool[") ? otherName : pool.getName();
  }

  @Override
  public Object key() {
    return pool;
  }

  @Override
  public Library library() {
    return Library.TOMCAT_JDBC;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Set<Capability> capabilities() {
    return CAPABILITIES;
  }

  @Override
  public PoolSize size() {
    return new PoolSize(config.getMinIdle(), config.getMaxActive());
  }

  @Override
  public int active() {
    return pool.getActive();
  }

  @Override
  public int idle() {
    return pool.getIdle();
  }

  @Override
  public int waiting() {
    return pool.getWaitCount();
  }

  @Override
  public boolean isClosed() {
    return pool.isClosed();
  }

  @Override
  public Login login() {
    return PoolLogin.of(config);
  }

  @Override
  public void resize(PoolSize size) {
    config.setMaxIdle(
        BeanIntegration.maxIdleAfter(config.getMaxIdle(), config.getMaxActive(), size));
    config.setMinIdle(size.min());
    config.setMaxActive(size.max());
    if (pool.getSize() > size.max()) {
      // It would go on lending the connections that are open, whatever the maximum.
      pool.purge();
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public void hook(Meter meter) {
    if (busyQueue == null) {
      Field handler = Internals.field(PooledConnection.class, "handler");
      Method setUp =
          Internals.method(ConnectionPool.class, "setupConnection", PooledConnection.class);
      idleQueue =
          Swap.install(
              pool,
              "idle",
              queue ->
                  new TomcatIdleQueue(
                      (BlockingQueue<PooledConnection>) queue,
                      nanos -> waited.get()[0] = nanos,
                      meter));
      busyQueue =
          Swap.install(
              pool,
              "busy",
              queue ->
                  Proxy.newProxyInstance(
                      null,
                      new Class<?>[] {BlockingQueue.class},
                      (proxy, method, arguments) -> {
                        if (arguments != null && arguments[0] instanceof PooledConnection pooled) {
                          switch (method.getName()) {
                            case "offer" ->
                                Lendings.safely(() -> borrowed(meter, pooled, handler, setUp));
                            case "remove" -> Lendings.safely(() -> lendings.end(pooled));
                            default -> {}
                          }
                        }
                        try {
                          return method.invoke(queue, arguments);
                        } catch (InvocationTargetException thrown) {
                          throw thrown.getCause();
                        }
                      }));
    }
    lendings.dropIf(pooled -> ((PooledConnection) pooled).isReleased());
  }

  @Override
  public void unhook() {
    Swap.undo(idleQueue);
    Swap.undo(busyQueue);
    lendings.close();
  }

  /** An interceptor in front of the application's own leaves {@code unwrap} as it is. */
  private void borrowed(Meter meter, PooledConnection pooled, Field handler, Method setUp) {
    long[] waitNanos = waited.get();
    if (pooled.getHandler() == null) {
      // The pool would build the chain only after this.
      Internals.call(pool, setUp, pooled);
    }
    Loan loan = meter.borrowed(waitNanos[0], () -> !pooled.isReleased());
    waitNanos[0] = 0;
    lendings.begin(
        pooled,
        loan,
        Swap.install(
            pooled,
            handler,
            next ->
                new Interceptor(
                    (JdbcInterceptor) next,
                    loan.watcher((JdbcInterceptor) next, pooled.getConnection()))));
  }

  private static final class Interceptor extends JdbcInterceptor {
    private final InvocationHandler watcher;

    Interceptor(JdbcInterceptor next, InvocationHandler watcher) {
      this.watcher = watcher;
      setNext(next);
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
      return watcher.invoke(proxy, method, arguments);
    }

    @Override
    public void reset(ConnectionPool parent, PooledConnection connection) {
      // Each loan has an interceptor of its own.
    }
  }
}
