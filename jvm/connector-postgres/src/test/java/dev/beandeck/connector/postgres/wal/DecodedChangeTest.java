package dev.beandeck.connector.postgres.wal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DecodedChangeTest {

  private static final List<String> PIECES =
      List.of("", "'", "\"", " ", "]:", "[", ": ", ", ", " new-tuple:", "null", "\n", "я");

  @Test
  void noNameOrValueCanPassForAnotherPartOfTheLine() {
    for (String one : PIECES) {
      for (String other : PIECES) {
        String text = one + "x" + other;
        String name = '"' + text.replace("\"", "\"\"") + '"';
        String cell = " %s[%s[]]:'%s'".formatted(name, name, text.replace("'", "''"));
        var change =
            new DecodedChange(
                "table %s.%s: UPDATE: old-key:%s new-tuple:%s id[bigint]:7"
                    .formatted(name, name, cell, cell));

        assertEquals(List.of(name + "." + name), change.tables());
        assertEquals(Optional.of(Map.of(text, text)), change.readOldRow(Set.of(text, "id")));
        assertEquals(Map.of(text, text, "id", "7"), change.readRow(Set.of(text, "id")));
      }
    }
  }

  @Test
  void anOldValueIsKnownOnlyWhereItWasLogged() {
    String update = "table public.item: UPDATE: id[bigint]:1 store[bigint]:2";
    String withOldRow =
        "table public.item: UPDATE: old-key: id[bigint]:1 new-tuple: id[bigint]:1 store[text]:unchanged-toast-datum";

    assertEquals("\n\nstore=2", storeOf(update, false));
    assertEquals("\nstore\n", storeOf(withOldRow, true));
    assertEquals("\n", storeOf("table public.item: DELETE: (no-tuple-data)", false));
  }

  @Test
  void aTruncationNamesEveryTable() {
    assertEquals(
        List.of("public.a", "public.\"b, c\""),
        new DecodedChange("table public.a, public.\"b, c\": TRUNCATE: cascade").tables());
  }

  @Test
  void aSnapshotKeepsItsOrderWhereTransactionIdsWrapAround() {
    var snapshot = Snapshot.parse("4294967290:4294967299:4294967290,4294967297");
    assertTrue(snapshot.sees(4294967295L) && snapshot.sees(2));
    assertFalse(snapshot.sees(4294967290L) || snapshot.sees(1) || snapshot.sees(3));
  }

  private static String storeOf(String line, boolean fullIdentity) {
    return new SubscribedTable(1, "public.item", Set.of("store"), Set.of("id"), fullIdentity)
        .rowsOf(new DecodedChange(line));
  }
}
