package dev.beandeck.connector.entries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.SeededTexts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class IdValuesTest {

  @Test
  void numbersGoBySizeAlsoWithinATextAndNoTwoTextsTie() {
    assertInOrder(-10L, -9L, 2L, 10L);
    assertInOrder("", "a", "a2", "a2b", "a02", "a10", "ab", "b1");
  }

  @Test
  void anyTextIsRefusedOrIsAnIdThatReadsBackAsItself() {
    List<String> texts =
        SeededTexts.madeOf(
            "0",
            "7",
            "-",
            "+",
            ".",
            "e",
            "99999999999",
            "2020-02-29",
            "T",
            " ",
            "12:30",
            ":59",
            "Z",
            "true",
            "٣");
    List<Class<?>> types =
        List.of(
            Long.class,
            Byte.class,
            Double.class,
            BigInteger.class,
            BigDecimal.class,
            Boolean.class,
            Character.class,
            UUID.class,
            byte[].class,
            LocalDate.class,
            Instant.class,
            Time.class,
            Timestamp.class);
    for (Class<?> type : types) {
      for (String text : texts) {
        Optional<String> shown = IdValues.parse(text, type).map(IdValues::toText);
        assertEquals(
            shown, shown.flatMap(id -> IdValues.parse(id, type)).map(IdValues::toText), text);
      }
    }
  }

  @Test
  void anyThreeTextsHaveOneOrder() {
    List<String> texts = SeededTexts.madeOf("0", "1", "9", "a", "-");
    List<String> sorted =
        texts.stream()
            .sorted((one, other) -> IdValues.compare(List.of(one), List.of(other)))
            .distinct()
            .toList();
    for (int from = 0; from + 200 < sorted.size(); from += 7) {
      assertInOrder(sorted.get(from), sorted.get(from + 1), sorted.get(from + 200));
    }
  }

  private static void assertInOrder(Object... ids) {
    for (int i = 0; i < ids.length; i++) {
      for (int j = 0; j < ids.length; j++) {
        assertEquals(
            Integer.compare(i, j),
            Integer.signum(IdValues.compare(List.of(ids[i]), List.of(ids[j]))),
            ids[i] + " and " + ids[j]);
      }
    }
  }
}
