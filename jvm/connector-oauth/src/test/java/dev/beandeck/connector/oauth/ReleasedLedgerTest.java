package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.idOf;
import static dev.beandeck.connector.oauth.TokensBean.statusOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.oauth.ledger.Cutoffs;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.util.FileSystemUtils;

/** Opens the ledger and the claim rules that each release wrote. */
class ReleasedLedgerTest {
  @TempDir Path rules;

  static List<Path> releases() throws IOException, URISyntaxException {
    Path folder = Path.of(ReleasedLedgerTest.class.getResource("/released").toURI());
    try (Stream<Path> versions = Files.list(folder)) {
      return versions.toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theLedgerKeepsItsTokensRevocationsAndRules(Path release) throws IOException {
    var recorded = new Properties();
    try (var file = Files.newBufferedReader(release.resolve("tokens.properties"))) {
      recorded.load(file);
    }
    JdbcTemplate database = load(release, Long.parseLong(recorded.getProperty("recorded-at")));
    String active = recorded.getProperty("active");

    try (var node = new Node(database, rules)) {
      assertThat(TokensBean.snapshot())
          .contains("\"store\":\"jdbc\"", recorded.getProperty("ledger"));
      assertThat(TokensBean.search("")).hasSize(Integer.parseInt(recorded.getProperty("count")));
      assertThat(
              Stream.of("active", "refresh", "replaced", "revoked-by-user", "revoked-by-client")
                  .map(name -> statusOf(recorded.getProperty(name))))
          .containsExactly("active", "active", "replaced", "revoked", "revoked");
      assertThat(node.server.isActive(recorded.getProperty("revoked-by-user"))).isFalse();
      assertThat(node.server.isActive(recorded.getProperty("revoked-by-client"))).isFalse();
      assertThat(TokensBean.text("Tokens", "claims", idOf(active))).contains("gold");
      assertThat(TokensBean.text("Tokens", "reveal", idOf(active), "email")).contains("buyer");
      assertThat(database.queryForList("SELECT scope FROM beandeck_cutoff", String.class))
          .contains(
              Cutoffs.tokensOfUser("leaver"),
              Cutoffs.sessionsOf("leaver"),
              Cutoffs.tokensOfClient(Server.OPAQUE));
      assertRulesApply(node.server);

      assertThat(node.server.isActive(active)).isTrue();
      assertThat(TokensBean.revoke("id=" + idOf(active)).get("affected")).isEqualTo(1L);
      assertThat(node.server.isActive(active)).isFalse();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void theRuleFilesStillApply(Path release) throws IOException {
    FileSystemUtils.copyRecursively(release.resolve("rules"), rules);
    try (var node = new Node(null, rules)) {
      assertRulesApply(node.server);
    }
  }

  private static void assertRulesApply(Server server) {
    assertThat(TokensBean.text("ClaimRules", "versions", "")).contains("\"version\":2", "first");
    String service = server.clientCredentials(Server.JWT, Map.of("region", "eu", "tenant", "t-7"));
    assertThat(server.introspect(service))
        .containsAllEntriesOf(Map.of("tier", "gold", "region", "eu", "tenant", "t-7"))
        .doesNotContainKey("email");
    assertThat(server.introspect(server.codeFlow(Server.JWT, "ada").access()))
        .containsEntry("email", "ada");
  }

  /** The times are moved to the present, because the tokens would otherwise have been purged. */
  private static JdbcTemplate load(Path release, long recordedAt) {
    var builder = new EmbeddedDatabaseBuilder().setType(EmbeddedDatabaseType.H2);
    var database = new JdbcTemplate(builder.generateUniqueName(true).build());
    database.update("RUNSCRIPT FROM ? CHARSET 'UTF-8'", release.resolve("database.sql").toString());

    long ageMs = System.currentTimeMillis() - recordedAt;
    var timeColumns =
        database.queryForList(
            """
            SELECT table_name, column_name, data_type FROM information_schema.columns
            WHERE table_schema = 'PUBLIC' AND REGEXP_LIKE(column_name, '_(AT|BEFORE)$')
            """);
    for (Map<String, Object> column : timeColumns) {
      String update =
          column.get("data_type").equals("BIGINT")
              ? "UPDATE %s SET %2$s = %2$s + %3$d"
              : "UPDATE %s SET %2$s = DATEADD(MILLISECOND, %3$d, %2$s)";
      database.update(update.formatted(column.get("table_name"), column.get("column_name"), ageMs));
    }
    return database;
  }
}
