package dev.beandeck.connector;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      value = {
        "jdbc:mysql://ann:p@s/s@db/shop -> jdbc:mysql://ann:***@db/shop",
        "jdbc:postgresql://db:5432/shop?password=a;b&ssl=true -> jdbc:postgresql://db:5432/shop?password=***&ssl=true",
        "jdbc:postgresql://db:5432/shop?password=a@b -> jdbc:postgresql://db:***",
        "jdbc:sqlserver://db;password={a;b};encrypt=true -> jdbc:sqlserver://db;password=***;encrypt=true",
        "jdbc:odbc:shop;UID=ann;PWD=a&b -> jdbc:odbc:shop;UID=ann;PWD=***",
        "jdbc:db2://db/shop:password=a; -> jdbc:db2://db/shop:password=***;",
        "jdbc:oracle:thin:ann/tiger@//db/shop -> jdbc:oracle:thin:ann/***@//db/shop",
        "jdbc:oracle:thin:@//db:1521/shop -> jdbc:oracle:thin:@//db:1521/shop"
      })
  void passwordsLeaveAUrl(String url, String masked) {
    assertEquals(masked, Secrets.maskProperty("url", url));
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdbc.Password", "client-secret", "TOKEN", "credentials", "api.key"})
  void aSecretIsKnownByItsName(String name) {
    assertEquals("***", Secrets.maskProperty(name, "hunter2"));
  }
}
