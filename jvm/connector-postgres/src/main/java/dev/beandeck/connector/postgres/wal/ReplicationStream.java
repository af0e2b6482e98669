package dev.beandeck.connector.postgres.wal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Optional;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.PGStream;
import org.postgresql.core.QueryExecutorBase;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * Reads a replication slot. The driver's own stream holds each message in memory whole, so one
 * large row could fill the application's heap. This one reads the start of a message and skips the
 * rest, for which it needs the driver's socket.
 */
final class ReplicationStream {

  private static final int MAX_MESSAGE_BYTES = 1 << 20;
  private static final int READ_TIMEOUT_MS = 10_000;
  private static final Duration STATUS_INTERVAL = Duration.ofSeconds(1);
  private static final Duration MAX_SILENCE = Duration.ofSeconds(30);

  /** The position of the data, the end of the log, and the time. */
  private static final int DATA_HEADER_BYTES = 24;

  /** One line of the plug-in's output, or the start of it. */
  record Line(String text, boolean complete) {}

  private final PGStream socket;
  private long position;
  private long statusSentNanos = System.nanoTime();
  private long receivedNanos = System.nanoTime();

  /** The connection is of no use for anything else afterwards. */
  ReplicationStream(Connection connection, String command) throws SQLException, IOException {
    socket = socketOf(connection);
    send('Q', (command + "\0").getBytes(UTF_8));
  }

  /** Empty if none has begun to arrive within the time, or the server sent something else. */
  Optional<Line> read(int waitMs) throws SQLException, IOException {
    if (System.nanoTime() - statusSentNanos > STATUS_INTERVAL.toNanos()) {
      sendStatus();
    }
    int type;
    try {
      socket.setNetworkTimeout(waitMs);
      type = socket.receiveChar();
    } catch (SocketTimeoutException nothingYet) {
      if (System.nanoTime() - receivedNanos > MAX_SILENCE.toNanos()) {
        throw new SQLTimeoutException(
            "The server has sent nothing for " + MAX_SILENCE.toSeconds() + " seconds");
      }
      return Optional.empty();
    }
    socket.setNetworkTimeout(READ_TIMEOUT_MS);
    int length = socket.receiveInteger4() - Integer.BYTES;
    byte[] body = socket.receive(Math.min(length, MAX_MESSAGE_BYTES));
    socket.skip(length - body.length);
    receivedNanos = System.nanoTime();
    return switch (type) {
      case 'd' -> readData(body, length == body.length);
      case 'E' -> throw new PSQLException(new ServerErrorMessage(new String(body, UTF_8)));
      case 'c', 'C', 'Z' -> throw new SQLException("The server has ended the replication stream");
      default -> Optional.empty();
    };
  }

  /** Both a line and a keepalive begin with a position in the log. */
  private Optional<Line> readData(byte[] body, boolean complete) throws IOException {
    ByteBuffer data = ByteBuffer.wrap(body);
    byte kind = data.get();
    position = Math.max(position, data.getLong());
    if (kind == 'w') {
      int start = 1 + DATA_HEADER_BYTES;
      return Optional.of(new Line(new String(body, start, body.length - start, UTF_8), complete));
    }
    boolean replyWanted = body[body.length - 1] != 0;
    if (replyWanted) {
      sendStatus();
    }
    return Optional.empty();
  }

  /**
   * Lets the server recycle everything received so far, as a temporary slot is never read twice. It
   * also asks for a keepalive.
   */
  private void sendStatus() throws IOException {
    send(
        'd',
        ByteBuffer.allocate(34)
            .put((byte) 'r')
            .putLong(position)
            .putLong(position)
            .putLong(position)
            .putLong(0)
            .put((byte) 1)
            .array());
    statusSentNanos = System.nanoTime();
  }

  private void send(char type, byte[] body) throws IOException {
    socket.sendChar(type);
    socket.sendInteger4(Integer.BYTES + body.length);
    socket.send(body);
    socket.flush();
  }

  private static PGStream socketOf(Connection connection) throws SQLException {
    try {
      Field field = QueryExecutorBase.class.getDeclaredField("pgStream");
      field.setAccessible(true);
      return (PGStream) field.get(connection.unwrap(BaseConnection.class).getQueryExecutor());
    } catch (ReflectiveOperationException unknownDriver) {
      throw new SQLException(
          "This version of the PostgreSQL driver is not supported", unknownDriver);
    }
  }
}
