package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.ConnectorErrors;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.ResultSet;

/** Times one statement. Whatever fails in here, the application's call goes through unchanged. */
final class StatementWatcher implements InvocationHandler {

  private final ConnectionWatcher connection;
  private final Loan loan;
  private final Object statement;

  /** That of a prepared statement, or else the last that was run or added to a batch. */
  private String sql;

  private Statistic statistic;
  private Work.Step step;
  private int batched;

  /**
   * A hash of the bound values, to tell how often a loop asks for a row again. It stays in the JVM.
   */
  private int key;

  StatementWatcher(ConnectionWatcher connection, Loan loan, Object statement, String sql) {
    this.connection = connection;
    this.loan = loan;
    this.statement = statement;
    this.sql = sql;
    this.statistic = lookUp();
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    if (name.startsWith("execute")) {
      noteSql(arguments);
      return statistic == null || loan.ended
          ? Proxies.forward(proxy, statement, method, arguments)
          : execute(proxy, method, arguments);
    }
    Object result = Proxies.forward(proxy, statement, method, arguments);
    if (name.equals("addBatch")) {
      noteSql(arguments);
      batched++;
    } else if (name.equals("getResultSet")) {
      return counted(result);
    } else if (statistic != null
        && statistic.keys != null
        && name.startsWith("set")
        && arguments != null
        && arguments.length > 1) {
      key = 31 * key + RecentKeys.hashOf(arguments[1]);
    }
    return result;
  }

  private Object execute(Object proxy, Method method, Object[] arguments) throws Throwable {
    loan.lastStatement = statistic;
    loan.inTransaction = connection.opensTransactions();
    Object result;
    long began = loan.beginCall();
    try {
      result = Proxies.forward(proxy, statement, method, arguments);
    } finally {
      record(began, loan.endCall(began));
    }
    return counted(result);
  }

  private void record(long began, long nanos) {
    try {
      statistic = loan.meter.statements.record(statistic, began, nanos, 31 * key + sql.hashCode());
      step = loan.meter.loops.record(loan, statistic, began, nanos, Math.max(1, batched));
      key = 0;
      batched = 0;
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
    }
  }

  /**
   * Only the rows of a query that a loop has followed are counted, as that costs at every column.
   */
  private Object counted(Object result) {
    Work.Step counting = step;
    if (counting == null || !counting.countsRows || !(result instanceof ResultSet rows)) {
      return result;
    }
    return loan.meter.proxies.of(
        ResultSet.class,
        rows,
        (proxy, method, arguments) -> {
          Object value = Proxies.forward(proxy, rows, method, arguments);
          if (value instanceof Boolean hasRow && hasRow && method.getName().equals("next")) {
            counting.rows++;
          }
          return value;
        });
  }

  private void noteSql(Object[] arguments) {
    if (arguments != null && arguments[0] instanceof String text) {
      sql = text;
      statistic = lookUp();
    }
  }

  private Statistic lookUp() {
    try {
      return sql == null ? null : loan.meter.statements.of(sql);
    } catch (RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return null;
    }
  }
}
