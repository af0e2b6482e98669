package dev.beandeck.connector.notifications;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class EventBufferTest {

  @Test
  void countsTheEventsThatAReaderHasMissed() {
    var ring = new EventBuffer();
    var table = new WatchedTable("product", "product", List.of("Product"), List.of());
    for (int id = 1; id <= 1_200; id++) {
      ring.add(0, table, Operation.UPDATE, "Product", String.valueOf(id), null);
    }

    EventPage behind = ring.after("epoch", 50);
    assertEquals(150, behind.dropped());
    assertEquals(201, behind.events().get(0).sequence());
    assertEquals(
        new EventPage(
            "epoch",
            0,
            List.of(new ChangeEvent(1_200, 0, "product", "UPDATE", "Product", "1200", null))),
        ring.after("epoch", 1_199));
    assertEquals(new EventPage("epoch", 0, List.of()), ring.after("epoch", 5_000));
  }
}
