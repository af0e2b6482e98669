package dev.beandeck.connector.oauth;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import javax.management.openmbean.CompositeData;
import org.junit.jupiter.api.Test;

/**
 * Writes the fixtures that {@link ReleasedLedgerTest} opens. It runs only when it is named, as
 * e2e/released/README.md describes.
 */
class ReleaseRecorder {
  private static final List<String> RULE_VERSIONS =
      List.of(
          """
          {"basedOn":0,"rules":[{"claim":"tier","from":"constant","value":"first"}]}\
          """,
          """
          {"basedOn":1,"rules":[
            {"claim":"tier","from":"constant","value":"gold","tokenTypes":["access"]},
            {"claim":"email","from":"user","attribute":"username","grants":["authorization_code"]},
            {"claim":"region","from":"parameter","parameter":"region","allowed":["eu","us"]},
            {"claim":"tenant","from":"parameter","parameter":"tenant","pattern":"t-[0-9]+","clients":["jwt-client"]}]}\
          """);

  private final Path folder = Path.of("src/test/resources/released", System.getProperty("release"));

  @Test
  void recordsTheRuleFiles() {
    try (var unused = new Node(null, folder.resolve("rules"))) {
      saveRules();
    }
  }

  @Test
  void recordsTheDatabase() throws IOException {
    var database = Databases.forLedger();
    var tokens = new Properties();
    try (var node = new Node(database, folder)) {
      saveRules();
      Server server = node.server;
      Server.Grant first = server.codeFlow(Server.JWT, "buyer");
      tokens.put("replaced", first.access());
      tokens.put("active", server.refresh(Server.JWT, first.refresh(), () -> {}).access());
      tokens.put("refresh", first.refresh());
      tokens.put("revoked-by-user", server.codeFlow(Server.JWT, "leaver").access());
      tokens.put("revoked-by-client", server.codeFlow(Server.OPAQUE, "buyer").access());
      for (String selector : List.of("user=leaver&sessions=true", "client=" + Server.OPAQUE)) {
        assertThat(TokensBean.revoke(selector).get("applied")).isEqualTo(true);
      }
      tokens.put("count", String.valueOf(TokensBean.search("").size()));
    }
    tokens.put(
        "ledger", database.queryForObject("SELECT ledger_id FROM beandeck_ledger", String.class));
    tokens.put("recorded-at", String.valueOf(System.currentTimeMillis()));

    Files.write(
        Files.createDirectories(folder).resolve("database.sql"),
        database.queryForList("SCRIPT SIMPLE NOPASSWORDS NOSETTINGS", String.class));
    try (var file = Files.newBufferedWriter(folder.resolve("tokens.properties"))) {
      tokens.store(file, null);
    }
  }

  private static void saveRules() {
    for (String request : RULE_VERSIONS) {
      var outcome = (CompositeData) TokensBean.invoke("ClaimRules", "save", request, "");
      assertThat(outcome.get("applied")).as("%s", outcome).isEqualTo(true);
    }
  }
}
