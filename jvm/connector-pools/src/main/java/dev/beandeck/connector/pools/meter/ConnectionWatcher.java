package dev.beandeck.connector.pools.meter;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;

/** Follows the transactions of one loan, and puts a watcher on each of its statements. */
final class ConnectionWatcher implements InvocationHandler {

  private final Loan loan;
  private final InvocationHandler next;
  private final Connection connection;

  /** Asked of the driver at the first statement, unless the application has set it by then. */
  private Boolean autoCommit;

  ConnectionWatcher(Loan loan, InvocationHandler next, Connection connection) {
    this.loan = loan;
    this.next = next;
    this.connection = connection;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (loan.ended) {
      return next.invoke(proxy, method, arguments);
    }
    switch (method.getName()) {
      case "createStatement", "prepareStatement", "prepareCall" -> {
        Object statement = next.invoke(proxy, method, arguments);
        String sql = arguments != null && arguments[0] instanceof String text ? text : null;
        return statement == null || !loan.meter.watchesStatements()
            ? statement
            : loan.meter.proxies.of(
                method.getReturnType(),
                statement,
                new StatementWatcher(this, loan, statement, sql));
      }
      case "commit", "rollback" -> {
        long began = loan.beginCall();
        try {
          return next.invoke(proxy, method, arguments);
        } finally {
          loan.endCall(began);
          // Going back to a savepoint leaves the transaction open.
          loan.inTransaction = loan.inTransaction && arguments != null;
        }
      }
      case "setAutoCommit" -> {
        Object result = next.invoke(proxy, method, arguments);
        autoCommit = (Boolean) arguments[0];
        loan.inTransaction = loan.inTransaction && !autoCommit;
        return result;
      }
      case "close", "abort" -> {
        // Before the pool can lend it again, or one connection would count as two in use.
        loan.end();
        return next.invoke(proxy, method, arguments);
      }
      default -> {
        return next.invoke(proxy, method, arguments);
      }
    }
  }

  boolean opensTransactions() {
    try {
      if (autoCommit == null) {
        autoCommit = connection.getAutoCommit();
      }
      return !autoCommit;
    } catch (SQLException broken) {
      // The application learns of it from its own statement.
      return false;
    }
  }
}
