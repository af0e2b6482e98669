package dev.beandeck.connector.entries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class IdValuesTest {

  @Test
  void numbersGoBySizeAlsoWithinATextAndNoTwoTextsTie() {
    assertInOrder(-10L, -9L, 2L, 10L);
    assertInOrder("", "a", "a2", "a2b", "a02", "a10", "ab", "b1");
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
