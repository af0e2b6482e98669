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
import java.sql.Connection;
import java.util.NoSuchElementException;
import java.util.Set;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.commons.dbcp2.DelegatingConnection;
import org.apache.commons.dbcp2.managed.BasicManagedDataSource;
import org.apache.commons.pool2.impl.GenericObjectPool;

/** A pool of Commons DBCP. The hook stands in front of the data source that it lends through. */
final class DbcpAdapter implements Pool {

  private static final Set<Capability> CAPABILITIES = Set.of(Capability.values());

  private final BasicDataSource dataSource;
  private final GenericObjectPool<?> pool;
  private final String name;
  private Swap lender;

  DbcpAdapter(BasicDataSource dataSource, GenericObjectPool<?> pool, String name) {
    this.dataSource = dataSource;
    this.pool = pool;
    this.name = name;
  }

  @Override
  public Object key() {
    return pool;
  }

  @Override
  public Library library() {
    return Library.DBCP;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Set<Capability> capabilities() {
    // Such an application reaches the driver through DBCP's wrappers, where a stand-in would stop
    // it.
    if (dataSource.isAccessToUnderlyingConnectionAllowed()) {
      return Set.of(Capability.RESIZE);
    }
    // In a JTA transaction, a connection is borrowed and returned without a call by the
    // application.
    return dataSource instanceof BasicManagedDataSource ? Set.of(Capability.RESIZE) : CAPABILITIES;
  }

  @Override
  public PoolSize size() {
    return new PoolSize(
        Math.max(0, pool.getMinIdle()), pool.getMaxTotal() < 0 ? UNLIMITED : pool.getMaxTotal());
  }

  @Override
  public int active() {
    return pool.getNumActive();
  }

  @Override
  public int idle() {
    return pool.getNumIdle();
  }

  @Override
  public int waiting() {
    return pool.getNumWaiters();
  }

  @Override
  public boolean isClosed() {
    return pool.isClosed();
  }

  @Override
  public Login login() {
    return PoolLogin.of(dataSource);
  }

  @Override
  public void resize(PoolSize size) {
    dataSource.setMaxIdle(BeanIntegration.maxIdleAfter(pool.getMaxIdle(), size().max(), size));
    dataSource.setMinIdle(size.min());
    dataSource.setMaxTotal(size.max());
    if (active() + idle() > size.max()) {
      // It would go on lending the connections that are open, whatever the maximum.
      pool.clear();
    }
  }

  @Override
  public void hook(Meter meter) {
    // The lock under which the data source starts and closes.
    synchronized (dataSource) {
      if (lender == null && Internals.read(dataSource, "dataSource") != null) {
        var delegate = Internals.field(DelegatingConnection.class, "connection");
        var closed = Internals.field(DelegatingConnection.class, "closed");
        lender =
            Swap.install(
                dataSource,
                "dataSource",
                next ->
                    Proxy.newProxyInstance(
                        DataSource.class.getClassLoader(),
                        new Class<?>[] {DataSource.class},
                        new Lender(meter, next, delegate, closed)));
      }
    }
  }

  @Override
  public void unhook() {
    synchronized (dataSource) {
      Swap.undo(lender);
    }
  }

  private record Lender(Meter meter, Object next, Field delegate, Field closed)
      implements InvocationHandler {

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
      long began = System.nanoTime();
      try {
        Object result = method.invoke(next, arguments);
        if (result instanceof DelegatingConnection<?> guard) {
          Lendings.safely(() -> watch(guard, System.nanoTime() - began));
        }
        return result;
      } catch (InvocationTargetException thrown) {
        if (thrown.getCause().getCause() instanceof NoSuchElementException cause
            && String.valueOf(cause.getMessage()).startsWith("Timeout")) {
          meter.timedOut(System.nanoTime() - began);
        }
        throw thrown.getCause();
      }
    }

    /** The application keeps DBCP's own guard, which is new for each loan. */
    private void watch(DelegatingConnection<?> guard, long waitNanos) {
      var pooled = (Connection) Internals.read(guard, delegate);
      Loan loan = meter.borrowed(waitNanos, () -> !(Boolean) Internals.read(pooled, closed));
      Internals.write(guard, delegate, loan.watchUntilClosed(pooled));
    }
  }
}
