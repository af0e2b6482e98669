package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StripedCountsTest {

  @Test
  void moreThreadsThanStripesLoseNothingAndMixNothingUp() throws InterruptedException {
    var counts = new StripedCounts(3);
    Runnable adding =
        () -> {
          for (int time = 0; time < 10_000; time++) {
            counts.add(0, 1);
            counts.add(2, -2);
          }
        };
    List<Thread> threads = Stream.generate(() -> new Thread(adding)).limit(40).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }

    assertEquals(List.of(400_000L, 0L, -800_000L), Stream.of(0, 1, 2).map(counts::sum).toList());
  }
}
