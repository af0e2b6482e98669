package dev.beandeck.connector.postgres;

import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import dev.beandeck.connector.notifications.Fault;
import dev.beandeck.connector.notifications.Fault.Code;
import dev.beandeck.connector.notifications.OwnWrites;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.postgresql.PGNotification;

/** What differs between the ways in which PostgreSQL's changes reach a {@link PostgresListener}. */
interface ChangeStream extends OwnWrites.Senders {

  /** What a stream tells its listener, on the listener's thread. */
  interface Progress {

    /** Every change that was committed before the heartbeat with this token has been delivered. */
    void heartbeatArrived(String token);

    /** Changes may have been missed. All caches are invalidated when the next heartbeat arrives. */
    void interrupted(Fault cause);

    void checkSoon();
  }

  String channel();

  /** Runs on a new listening connection. What it sets up there, {@link #leave} undoes. */
  default void join(Connection listening) throws SQLException {}

  default void leave(Connection listening) throws SQLException {}

  /**
   * Looks at the catalog and reports to the feed. The connection is not in auto-commit.
   *
   * @param repair whether an admin has asked to put right what is wrong
   * @return why no heartbeat can come back at present, if there is a reason
   */
  Optional<Fault> check(Connection connection, boolean repair) throws SQLException;

  /** The caller commits. */
  void sendHeartbeat(Connection connection, String token) throws SQLException;

  void receive(PGNotification notification, Progress progress);

  /** What it means that a heartbeat has not come back, although the connection answers. */
  default Fault lostHeartbeat() {
    return Fault.of(Code.HEARTBEAT_LOST);
  }

  long registeredTables();

  Scripts scripts();

  default void close() {}
}
