package dev.beandeck.connector.pools.meter;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FiguresTest {

  @Test
  void aBucketEndsWithinAnEighthAboveItsValues() {
    var random = new SplittableRandom(23);
    for (int draw = 0; draw < 2_000; draw++) {
      long value = random.nextLong(1L << random.nextInt(1, 32));
      var histogram = new Histogram(1L << 32);
      histogram.add(value, 1);
      long end = histogram.rows().get(0)[0];
      assertTrue(
          end >= value && end <= value + value / 8, value + " is in the bucket up to " + end);
    }
  }

  @Test
  void theMaximumSinceAnySecondIsKept() {
    var maximum = new RecentMaximum();
    maximum.add(1, 99);
    long[] values = {7, 3, 9, 4, 4, 2};
    for (int index = 0; index < values.length; index++) {
      maximum.add(200 + index, values[index]);
    }
    assertEquals(
        "[[205, 2], [204, 4], [202, 9]]", Arrays.deepToString(maximum.rows(206).toArray()));
  }
}
