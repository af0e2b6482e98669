package dev.beandeck.connector.queries;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryStatisticsTest {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '~',
      value = {
        "select t1.a from t1 where b = 'o''x' and c > 1.5e3 -> select t1.a from t1 where b = ? and c > ?",
        "select \"a'1\" from t where id IN (1, 2, ?) or ok = TRUE -> select \"a'1\" from t where id IN (?) or ok = ?",
        "insert into t values (?, 0xFF, '', $a$it's$a$) /* ann */ -> insert into t values (?, ?, ?, ?)",
        "select 'a\\'secret' from t -> select ?…",
        "select q'[it's secret]' from t -> select ?…",
        "select 'unclosed -> select ?"
      })
  void aShapeHoldsNoValue(String sql, String shape) {
    assertEquals(shape, SqlText.shapeOf(sql, false));
  }

  @Test
  void mySqlKeepsTextsInDoubleQuotes() {
    assertEquals("select `a`, ?", SqlText.shapeOf("select `a`, \"secret\"", true));
  }

  @Test
  void aLongStatementIsCut() {
    assertEquals(2_000, SqlText.shapeOf("select " + "a, ".repeat(5_000), false).length());
  }

  @Test
  void aFloodOfStatementsSparesTheFrequentAndTheSlow() {
    var statistics = new QueryStatistics(false);
    statistics.record("slow", null, null, null, 1_000_000);
    statistics.record("frequent", null, null, null, 1);
    statistics.record("frequent", null, null, null, 1);

    for (int i = 0; i < 998; i++) {
      statistics.record("select c" + i, null, null, null, 1_000);
    }

    String json = statistics.toJson().toJson();
    assertTrue(json.startsWith("{\"tracked\":200,\"dropped\":800,"), json);
    assertTrue(json.contains("\"slow\"") && json.contains("\"frequent\""));
  }
}
