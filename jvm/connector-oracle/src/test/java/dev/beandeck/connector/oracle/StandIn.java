package dev.beandeck.connector.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;
import oracle.jdbc.OracleConnection;
import oracle.jdbc.OracleStatement;
import oracle.jdbc.dcn.DatabaseChangeEvent;
import oracle.jdbc.dcn.DatabaseChangeListener;
import oracle.jdbc.dcn.DatabaseChangeRegistration;
import oracle.sql.ROWID;

/**
 * H2 behind the driver's interfaces, with Oracle's ROWID, transaction id and list of registrations.
 */
final class StandIn implements AutoCloseable {
  static final String TRANSACTION = "7.12.345";

  private interface Answers {
    Object to(Method method, Object[] arguments) throws Exception;
  }

  private final String url = "jdbc:h2:mem:" + UUID.randomUUID();
  private final Connection outside = DriverManager.getConnection(url);
  final List<Properties> registrations = new CopyOnWriteArrayList<>();
  volatile boolean privileged = true;

  /** As the driver does for EclipseLink's plain Oracle platform. */
  volatile boolean readRowIdsAsObjects;

  volatile DatabaseChangeListener listener;

  StandIn() throws SQLException {
    sql("create table user_change_notification_regs (regid bigint, table_name varchar)");
    sql("create schema dbms_transaction");
    sql("create constant dbms_transaction.local_transaction_id value '" + TRANSACTION + "'");
    sql("create table beat (beat int, rowid varchar); insert into beat values (0, 'B')");
    createParts();
  }

  void createParts() throws SQLException {
    sql(
        "create table beandeck_test_part (id bigint primary key, name varchar, moves varchar default '', rowid varchar generated always as 'ROW' || id || moves)");
    sql("insert into beandeck_test_part (id, name) values (1, 'old'), (2, 'old')");
  }

  /** As deleting a row and inserting it again does, or a change of its partition. */
  void moveRow(long id) throws SQLException {
    sql("update beandeck_test_part set moves = moves || '+' where id = " + id);
  }

  void sql(String sql) throws SQLException {
    try (Statement statement = outside.createStatement()) {
      statement.execute(sql);
    }
  }

  long number(String sql) throws SQLException {
    try (Statement statement = outside.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  long regId() {
    return 400L + registrations.size();
  }

  void announce(DatabaseChangeEvent event) {
    listener.onDatabaseChangeNotification(event);
  }

  DataSource dataSource() {
    return proxy(
        DataSource.class,
        null,
        (method, arguments) -> method.getName().equals("getConnection") ? connection() : null);
  }

  @Override
  public void close() throws SQLException {
    outside.close();
  }

  private OracleConnection connection() throws SQLException {
    Connection h2 = DriverManager.getConnection(url);
    return proxy(
        OracleConnection.class,
        h2,
        (method, arguments) ->
            switch (method.getName()) {
              case "registerDatabaseChangeNotification" -> register((Properties) arguments[0]);
              case "unregisterDatabaseChangeNotification" -> {
                sql(
                    "delete from user_change_notification_regs where regid = "
                        + ((DatabaseChangeRegistration) arguments[0]).getRegId());
                yield true;
              }
              case "createStatement" -> statement(h2.createStatement());
              case "prepareStatement" ->
                  readRowIdsAsObjects
                      ? withRowIdObjects(h2.prepareStatement((String) arguments[0]))
                      : null;
              default -> null;
            });
  }

  private static PreparedStatement withRowIdObjects(PreparedStatement h2) {
    return proxy(
        PreparedStatement.class,
        h2,
        (method, arguments) ->
            method.getName().equals("executeQuery") ? withRowIdObjects(h2.executeQuery()) : null);
  }

  private static ResultSet withRowIdObjects(ResultSet h2) throws SQLException {
    ResultSetMetaData columns = h2.getMetaData();
    Answers types =
        (method, arguments) ->
            method.getName().equals("getColumnType") && isRowId(columns, arguments)
                ? (Object) Types.ROWID
                : null;
    return proxy(
        ResultSet.class,
        h2,
        (method, arguments) ->
            switch (method.getName()) {
              case "getMetaData" -> proxy(ResultSetMetaData.class, columns, types);
              case "getObject" ->
                  isRowId(columns, arguments)
                      ? new ROWID(h2.getString((int) arguments[0]).getBytes(UTF_8))
                      : null;
              default -> null;
            });
  }

  private static boolean isRowId(ResultSetMetaData columns, Object[] arguments)
      throws SQLException {
    return columns.getColumnName((int) arguments[0]).equals("ROWID");
  }

  private DatabaseChangeRegistration register(Properties options) throws SQLException {
    if (!privileged) {
      throw new SQLException("ORA-29972", "42000", 29972);
    }
    registrations.add(options);
    long regId = regId();
    return proxy(
        DatabaseChangeRegistration.class,
        null,
        (method, arguments) -> {
          if (method.getName().equals("addListener")) {
            listener = (DatabaseChangeListener) arguments[0];
          }
          return regId;
        });
  }

  private OracleStatement statement(Statement h2) {
    var registration = new AtomicReference<DatabaseChangeRegistration>();
    return proxy(
        OracleStatement.class,
        h2,
        (method, arguments) -> {
          if (method.getName().equals("setDatabaseChangeRegistration")) {
            registration.set((DatabaseChangeRegistration) arguments[0]);
            return true;
          }
          if (method.getName().equals("executeQuery") && registration.get() != null) {
            String table = ((String) arguments[0]).replaceAll(".* ", "").toUpperCase(Locale.ROOT);
            if (number(
                    "select count(*) from information_schema.tables where table_name = '"
                        + table
                        + "'")
                == 0) {
              throw new SQLException("ORA-00942", "42000", 942);
            }
            sql(
                "insert into user_change_notification_regs values (%s, 'SHOP.%s')"
                    .formatted(registration.get().getRegId(), table));
          }
          return null;
        });
  }

  /** What has no answer goes to the real object, if there is one. */
  private static <T> T proxy(Class<T> type, Object real, Answers answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> {
              Object answer =
                  switch (method.getName()) {
                    case "unwrap" -> self;
                    case "hashCode" -> System.identityHashCode(self);
                    default -> answers.to(method, arguments);
                  };
              try {
                return answer != null || real == null
                    ? answer
                    : real.getClass()
                        .getMethod(method.getName(), method.getParameterTypes())
                        .invoke(real, arguments);
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            }));
  }
}
