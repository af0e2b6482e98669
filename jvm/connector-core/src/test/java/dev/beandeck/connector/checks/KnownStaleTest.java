package dev.beandeck.connector.checks;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.unit.StaleEntry;
import java.util.List;
import org.junit.jupiter.api.Test;

class KnownStaleTest {

  @Test
  void onlyACheckOfTheWholeCacheClearsEntriesBeyondTheList() {
    var known = new KnownStale();
    known.beginCheck();
    for (int id = 0; id < KnownStale.MAX_LISTED + 500; id++) {
      known.found(new StaleEntry(String.valueOf(id), true, List.of()));
    }
    known.endCheck(true);
    assertEquals(KnownStale.MAX_LISTED + 500, known.count());

    assertEquals(KnownStale.MAX_LISTED, known.beginCheck().size());
    known.endCheck(false);
    assertEquals(500, known.count());

    known.beginCheck();
    known.endCheck(true);
    assertEquals(0, known.count());
  }
}
