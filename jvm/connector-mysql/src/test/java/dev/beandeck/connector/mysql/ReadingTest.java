package dev.beandeck.connector.mysql;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.github.shyiko.mysql.binlog.network.SSLMode;
import dev.beandeck.connector.jdbc.Login;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ReadingTest {

  @Test
  void aValueIsSpelledAsAnIdOnlyWhereThatIsCertain() {
    assertEquals(Optional.of("18446744073709551615"), textOf("bigint unsigned", null, -1L));
    assertEquals(Optional.of("16777215"), textOf("mediumint(8) unsigned", null, -1));
    assertEquals(Optional.of("-1"), textOf("int(11)", null, -1));
    assertEquals(
        Optional.of("01000000-0000-0000-0000-000000000000"),
        textOf("binary(16)", null, new byte[] {1}));
    assertEquals(Optional.of("a"), textOf("varchar(5)", "latin1", new byte[] {'a'}));
    assertEquals(Optional.empty(), textOf("varchar(5)", "latin1", new byte[] {(byte) 0xE9}));
    assertEquals(Optional.empty(), textOf("enum('a')", "utf8mb4", 1));
  }

  @Test
  void aSchemaChangeConcernsTheTablesThatItNames() {
    var item = new TableName("shop", "item");
    for (String sql :
        List.of(
            "-- why\nALTER TABLE `Item` ADD x int",
            "/*!40000 alter table item disable keys */",
            "drop database shop")) {
      assertTrue(
          new LoggedStatement(sql).changesSchema() && new LoggedStatement(sql).mayConcern(item),
          sql);
    }
    assertFalse(new LoggedStatement("drop table item_old").mayConcern(item));
    assertFalse(new LoggedStatement("/* begin */ update item set x = 1").hasNoEffect());
  }

  @Test
  void theReaderConnectsNoLessSecurelyThanTheApplication() {
    assertEquals(
        new ServerAddress("db", 3306, SSLMode.PREFERRED), addressOf("jdbc:mysql://db/shop"));
    assertEquals(
        new ServerAddress("a", 3307, SSLMode.VERIFY_IDENTITY),
        addressOf("jdbc:mariadb:sequential://a:3307,b/shop?sslMode=verify-full"));
    assertEquals(SSLMode.REQUIRED, addressOf("jdbc:p6spy:mysql://db?requireSSL=true").tls());
  }

  private static ServerAddress addressOf(String url) {
    return ServerAddress.of(Login.of(url, Map.of()));
  }

  private static Optional<String> textOf(String type, String charset, Object value) {
    return new Column("id", 0, type, charset).textOf(value);
  }
}
