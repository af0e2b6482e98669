package dev.beandeck.connector.mysql;

import com.github.shyiko.mysql.binlog.BinaryLogClient;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import com.github.shyiko.mysql.binlog.network.ServerException;
import com.github.shyiko.mysql.binlog.network.protocol.ErrorPacket;
import dev.beandeck.connector.discovery.Threads;
import dev.beandeck.connector.jdbc.Login;
import java.io.IOException;
import java.net.Socket;
import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A connection on which a server sends its binary log. The library logs in and asks for the log.
 * Its own loop would hold each event in memory whole, so that one large row could fill the
 * application's heap, and it would go on after an event that it cannot read.
 */
final class BinlogConnection extends BinaryLogClient {

  private static final int MAX_EVENT_BYTES = 1 << 20;
  private static final int MAX_PACKET_BYTES = 0xFFFFFF;
  private static final int HEARTBEAT_MS = 1_000;
  private static final int TIMEOUT_MS = 8_000;

  /** Takes an event with its header, or the start of one that is too large. */
  interface Handler {
    void accept(byte[] event, boolean complete) throws IOException, SQLException;
  }

  private final Socket socket = new Socket();
  private final LogStatus start;
  private Exception failure;

  BinlogConnection(ServerAddress address, Login login, LogStatus start) {
    super(address.host(), address.port(), login.user(), login.password());
    this.start = start;
    setSSLMode(address.tls());
    // A server drops a reader when another connects with the same id. Real replicas tend to have
    // small ones.
    setServerId(ThreadLocalRandom.current().nextLong(1L << 30, 1L << 31));
    setBinlogFilename(start.file());
    setBinlogPosition(start.offset());
    setKeepAlive(false);
    setHeartbeatInterval(HEARTBEAT_MS);
    setConnectTimeout(TIMEOUT_MS);
    setThreadFactory(task -> Threads.newDaemon("mysql-connect", task));
    setSocketFactory(
        () -> {
          socket.setSoTimeout(TIMEOUT_MS);
          return socket;
        });
  }

  /** Ends only by throwing, which {@link #abort} also causes. */
  void read(Handler handler) throws IOException {
    registerLifecycleListener(
        new AbstractLifecycleListener() {
          @Override
          public void onConnect(BinaryLogClient client) {
            try (socket) {
              readEvents(handler);
            } catch (IOException | SQLException | RuntimeException cause) {
              failure = cause;
            }
          }
        });
    try (socket) {
      connect();
    }
    throw new IOException(failure);
  }

  void abort() throws IOException {
    socket.close();
  }

  private void readEvents(Handler handler) throws IOException, SQLException {
    if (getMasterServerId() != start.serverId()) {
      throw new IOException(
          "The first host of the JDBC URL is not the server that the application uses. Set beandeck.replication.url.");
    }
    ByteArrayInputStream input = channel.getInputStream();
    while (!socket.isClosed()) {
      int length = readPacketLength(input);
      int marker = input.read();
      byte[] event = input.read(Math.min(length - 1, MAX_EVENT_BYTES));
      if (marker == 0xFF) {
        var error = new ErrorPacket(event);
        throw new ServerException(
            error.getErrorMessage(), error.getErrorCode(), error.getSqlState());
      } else if (marker != 0) {
        throw new IOException("The server has stopped sending its binary log");
      }
      input.skipNBytes(length - 1L - event.length);
      for (int part = length; part == MAX_PACKET_BYTES; input.skipNBytes(part)) {
        part = readPacketLength(input);
      }
      handler.accept(event, event.length == length - 1);
    }
  }

  /** The length is followed by a sequence number. */
  private static int readPacketLength(ByteArrayInputStream input) throws IOException {
    return input.readInteger(4) & MAX_PACKET_BYTES;
  }
}
