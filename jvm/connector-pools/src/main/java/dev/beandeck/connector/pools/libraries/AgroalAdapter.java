package dev.beandeck.connector.pools.libraries;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.discovery.Library;
import dev.beandeck.connector.jdbc.Login;
import dev.beandeck.connector.pools.Pool;
import dev.beandeck.connector.pools.meter.Loan;
import dev.beandeck.connector.pools.meter.Meter;
import dev.beandeck.connector.unit.PoolSize;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.AgroalDataSourceListener;
import io.agroal.api.configuration.AgroalConnectionPoolConfiguration;
import io.agroal.api.security.SimplePassword;
import io.agroal.pool.ConnectionHandler;
import io.agroal.pool.ConnectionPool;
import java.lang.reflect.Field;
import java.sql.Connection;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** An Agroal pool. The hooks are listeners, to which Agroal does not report time-outs. */
final class AgroalAdapter implements Pool {

  private static final Set<Capability> CAPABILITIES =
      Set.of(Capability.RESIZE, Capability.BORROWS, Capability.STATEMENTS);

  private final ConnectionPool pool;
  private final AgroalConnectionPoolConfiguration config;
  private final Collection<?> handlers;
  private final String name;
  private final Field state = Internals.field(ConnectionHandler.class, "state");
  private final Lendings lendings = new Lendings();

  /** Holds a class of the JDK's, so that a pooled thread does not keep the connector alive. */
  private final ThreadLocal<long[]> askedAt = ThreadLocal.withInitial(() -> new long[1]);

  private Swap listeners;

  AgroalAdapter(ConnectionPool pool, String name) {
    this.pool = pool;
    this.config = pool.getConfiguration();
    this.handlers = (Collection<?>) Internals.read(pool, "allConnections");
    this.name = name;
  }

  @Override
  public Object key() {
    return pool;
  }

  @Override
  public Library library() {
    return Library.AGROAL;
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
    return new PoolSize(config.minSize(), config.maxSize());
  }

  @Override
  public int active() {
    return countIn("CHECKED_OUT");
  }

  @Override
  public int idle() {
    return countIn("CHECKED_IN");
  }

  @Override
  public int waiting() {
    return (int) pool.awaitingCount();
  }

  @Override
  public boolean isClosed() {
    return ((ExecutorService) Internals.read(pool, "housekeepingExecutor")).isShutdown();
  }

  @Override
  public Login login() {
    var factory = config.connectionFactoryConfiguration();
    Map<String, String> properties = new HashMap<>();
    factory
        .jdbcProperties()
        .forEach((key, value) -> properties.put(String.valueOf(key), String.valueOf(value)));
    if (factory.principal() != null) {
      properties.put("user", factory.principal().getName());
    }
    for (Object credential : factory.credentials()) {
      if (credential instanceof SimplePassword password) {
        properties.put("password", password.getWord());
      }
    }
    return new Login(factory.jdbcUrl(), properties);
  }

  @Override
  public void resize(PoolSize size) {
    // In this order the minimum is never above the maximum.
    config.setMinSize(Math.min(size.min(), config.maxSize()));
    config.setMaxSize(size.max());
    config.setMinSize(size.min());
    if (handlers.size() > size.max()) {
      // It would go on lending the connections that are open, whatever the maximum.
      pool.flushPool(AgroalDataSource.FlushMode.GRACEFUL);
    }
  }

  /** In this order the application's own listeners see the driver's connection, as they did. */
  @Override
  public void hook(Meter meter) {
    if (listeners == null) {
      Field connection = Internals.field(ConnectionHandler.class, "connection");
      listeners =
          Swap.install(
              pool,
              "listeners",
              own ->
                  Stream.of(
                          new AgroalDataSourceListener[] {new Returns()},
                          (AgroalDataSourceListener[]) own,
                          new AgroalDataSourceListener[] {new Borrows(meter, connection)})
                      .flatMap(Stream::of)
                      .toArray(AgroalDataSourceListener[]::new));
    }
    lendings.dropIf(handler -> isIn("DESTROYED", handler));
  }

  @Override
  public void unhook() {
    Swap.undo(listeners);
    lendings.close();
  }

  /** Agroal's own counts are kept only while its metrics are on. */
  private int countIn(String wanted) {
    int count = 0;
    for (Object handler : handlers) {
      count += isIn(wanted, handler) ? 1 : 0;
    }
    return count;
  }

  private boolean isIn(String wanted, Object handler) {
    return ((Enum<?>) Internals.read(handler, state)).name().equals(wanted);
  }

  private void withHandlerOf(Connection connection, Consumer<Object> work) {
    Lendings.safely(
        () -> {
          for (Object handler : handlers) {
            if (((ConnectionHandler) handler).rawConnection() == connection) {
              work.accept(handler);
              return;
            }
          }
        });
  }

  private final class Returns implements AgroalDataSourceListener {
    @Override
    public void beforeConnectionAcquire() {
      askedAt.get()[0] = System.nanoTime();
    }

    @Override
    public void beforeConnectionReturn(Connection connection) {
      withHandlerOf(connection, lendings::end);
    }
  }

  private final class Borrows implements AgroalDataSourceListener {
    private final Meter meter;
    private final Field connection;

    Borrows(Meter meter, Field connection) {
      this.meter = meter;
      this.connection = connection;
    }

    @Override
    public void onConnectionAcquire(Connection real) {
      withHandlerOf(
          real,
          handler -> {
            // Within a JTA transaction, the same connection is acquired again and again.
            if (!lendings.contains(handler)) {
              long asked = askedAt.get()[0];
              Loan loan =
                  meter.borrowed(
                      asked == 0 ? 0 : System.nanoTime() - asked,
                      () -> !isIn("DESTROYED", handler));
              lendings.begin(
                  handler, loan, Swap.install(handler, connection, same -> loan.watch(real)));
            }
          });
    }
  }
}
