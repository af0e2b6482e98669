package dev.beandeck.connector.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Converts the database's times to {@link System#nanoTime}, whatever the skew between clocks. */
public final class DatabaseClock {
  private static final Duration READING_KEPT = Duration.ofMinutes(1);

  private record Reading(long databaseMicros, long atNanos, long roundTripNanos) {}

  private volatile Reading best;

  /** The query answers the microseconds since 1970. The quickest recent answer is kept. */
  public void synchronize(Connection connection, String query) throws SQLException {
    long asked = System.nanoTime();
    long micros = Jdbc.select(connection, query, row -> row.getLong(1)).get(0);
    long roundTrip = System.nanoTime() - asked;
    Reading earlier = best;
    if (earlier == null
        || roundTrip < earlier.roundTripNanos()
        || asked - earlier.atNanos() > READING_KEPT.toNanos()) {
      best = new Reading(micros, asked + roundTrip / 2, roundTrip);
    }
  }

  /** Null until the clock has been read, and for the time 0, which stands for an unknown one. */
  public Long toNanoTime(long databaseMicros) {
    Reading reading = best;
    return reading == null || databaseMicros == 0
        ? null
        : reading.atNanos()
            + TimeUnit.MICROSECONDS.toNanos(databaseMicros - reading.databaseMicros());
  }
}
