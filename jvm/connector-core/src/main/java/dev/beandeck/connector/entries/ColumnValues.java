package dev.beandeck.connector.entries;

import dev.beandeck.connector.JsonObject;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** One column as it is cached and as it is stored. */
public record ColumnValues(String column, Object cached, Object stored) {
  private static final int HALF_A_MICROSECOND_NANOS = 500;

  public boolean differs() {
    return !Objects.equals(comparable(cached), comparable(stored));
  }

  /** The answer of a cache's {@code values}. */
  public static JsonObject describe(List<ColumnValues> columns, boolean deleted) {
    return new JsonObject()
        .put("columns", columns.stream().map(ColumnValues::toJson).toList())
        .put("deleted", deleted);
  }

  /** A form of the value whose equals ignores what a database does not keep. */
  public static Object comparable(Object value) {
    if (value instanceof BigDecimal number) {
      return number.stripTrailingZeros();
    } else if (value instanceof Instant time) {
      return time.plusNanos(HALF_A_MICROSECOND_NANOS).truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof LocalDateTime time) {
      return time.plusNanos(HALF_A_MICROSECOND_NANOS).truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof Timestamp time) {
      return comparable(time.toInstant());
    } else if (value instanceof OffsetDateTime time) {
      return comparable(time.toInstant());
    } else if (value instanceof ZonedDateTime time) {
      return comparable(time.toInstant());
    } else if (value instanceof byte[] bytes) {
      return ByteBuffer.wrap(bytes);
    } else if (value instanceof char[] characters) {
      return CharBuffer.wrap(characters);
    } else if (value instanceof Object[] parts) {
      return Arrays.stream(parts).map(ColumnValues::comparable).toList();
    }
    return value;
  }

  private JsonObject toJson() {
    return new JsonObject()
        .put("column", column)
        .put("cached", ValueText.of(cached))
        .put("stored", ValueText.of(stored))
        .put("differs", differs());
  }
}
