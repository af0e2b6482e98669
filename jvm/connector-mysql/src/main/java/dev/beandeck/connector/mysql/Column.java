package dev.beandeck.connector.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * A column as the information schema describes it. The log has neither names nor signs.
 *
 * @param type as it was declared, such as {@code int unsigned}
 * @param charset null for anything but text
 */
record Column(String name, int index, String type, String charset) {

  private static final Map<String, Integer> INTEGER_BITS =
      Map.of("tinyint", 8, "smallint", 16, "mediumint", 24, "int", 32, "bigint", 64);
  private static final int UUID_BYTES = 16;

  /** The value as an id is spelled. Empty where that is not certain. */
  Optional<String> textOf(Object value) {
    String kind = type.split("[ (]", 2)[0];
    if (value instanceof Number number && INTEGER_BITS.containsKey(kind)) {
      return Optional.of(
          type.contains("unsigned")
              ? Long.toUnsignedString(
                  number.longValue() & (-1L >>> (Long.SIZE - INTEGER_BITS.get(kind))))
              : number.toString());
    }
    if (value instanceof BigDecimal decimal) {
      return Optional.of(decimal.toPlainString());
    }
    if (value instanceof byte[] bytes && type.equals("binary(16)")) {
      // The log leaves out the zeros at the end.
      ByteBuffer uuid = ByteBuffer.wrap(Arrays.copyOf(bytes, UUID_BYTES));
      return Optional.of(new UUID(uuid.getLong(), uuid.getLong()).toString());
    }
    if (value instanceof byte[] bytes && kind.endsWith("char") && charset != null) {
      String text = new String(bytes, UTF_8);
      boolean isPrintableAscii =
          text.chars().allMatch(character -> character >= ' ' && character <= '~');
      return charset.startsWith("utf8") || (isPrintableAscii && charset.matches("ascii|latin\\d"))
          ? Optional.of(text)
          : Optional.empty();
    }
    return Optional.empty();
  }
}
