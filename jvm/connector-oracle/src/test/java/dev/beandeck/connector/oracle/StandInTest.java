package dev.beandeck.connector.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import oracle.jdbc.dcn.DatabaseChangeEvent.AdditionalEventType;
import oracle.jdbc.dcn.DatabaseChangeEvent.EventType;
import oracle.jdbc.dcn.TableChangeDescription.TableOperation;
import org.eclipse.persistence.sessions.SessionCustomizer;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StandInTest {
  private static final String PARTS = "BEANDECK_TEST_PART";

  private static final Duration OFTEN = Duration.ofMillis(50);
  private static final Duration NEVER = Duration.ofDays(1);

  private StandIn oracle;
  private Application application;

  @BeforeEach
  void createDatabase() throws SQLException {
    oracle = new StandIn();
  }

  @AfterEach
  void stop() throws SQLException {
    application.close();
    assertThat(oracle.number("select count(*) from user_change_notification_regs"))
        .as("registrations left behind")
        .isZero();
    oracle.close();
  }

  @Test
  void aChangedRowIsInvalidatedAloneAndReportedWithItsRowId() throws Exception {
    startAndGoStale(Map.of("beandeck.oracle.option.NTF_LOCAL_TCP_PORT", "4711"));
    assertThat(oracle.registrations.get(0))
        .containsEntry("DCN_NOTIFY_ROWIDS", "true")
        .containsEntry("NTF_LOCAL_TCP_PORT", "4711");
    assertThat(application.snapshot())
        .contains("\"source\":\"oracle\",\"state\":\"listening\"", "\"401\"");
    assertThat(application.checkCache().get("staleTotal")).isEqualTo(2);

    announce(TableOperation.UPDATE, "ROW1");

    assertThat(names()).containsExactly("new", "old");
    assertThat(application.events()).containsExactly("UPDATE 1 ROW1");
  }

  @Test
  void anEventWithoutRowsInvalidatesTheTypeAndOneWithoutTablesDoesNoHarm() throws Exception {
    startAndGoStale(Map.of());
    oracle.announce(new Event(oracle.regId(), EventType.OBJCHANGE, AdditionalEventType.NONE));
    oracle.announce(
        Event.change(oracle.regId(), "ANOTHER_" + PARTS, TableOperation.ALL_ROWS, null));
    assertThat(names()).containsOnly("old");

    announce(TableOperation.ALTER, null);

    assertThat(names()).containsOnly("new");
    assertThat(application.events()).containsExactly("ALTER null null");
    assertThat(application.snapshot()).contains("\"interruptions\":0");
  }

  @Test
  void aRowIsFoundUnderItsNewRowId() throws Exception {
    startAndGoStale(Map.of());
    oracle.moveRow(1);
    announce(TableOperation.UPDATE, "ROW1");
    application.awaitRepeatedInvalidations();
    assertThat(names()).containsExactly("new", "old");

    oracle.sql("update beandeck_test_part set name = 'moved'");
    announce(TableOperation.UPDATE, "ROW1+");

    assertThat(names()).containsExactly("moved", "old");
  }

  @Test
  void anEntryThatWasLoadedWithoutItsRowIdIsInvalidatedToo() throws Exception {
    start(Map.of());
    application.awaitRepeatedInvalidations();
    application.loadWithoutRowIds();
    oracle.sql("update beandeck_test_part set name = 'new' where id = 1");
    assertThat(names()).containsOnly("old");

    announce(TableOperation.UPDATE, "ROW1");

    assertThat(names()).containsExactly("new", "old");
  }

  @Test
  void aRowIdThatThePlatformDoesNotReadAsTextIsFound() throws Exception {
    oracle.readRowIdsAsObjects = true;
    startAndGoStale(Map.of());

    announce(TableOperation.UPDATE, "ROW1");

    assertThat(names()).containsExactly("new", "old");
  }

  @Test
  void theComparisonFindsARowThatMovedAndChangedUnannounced() throws Exception {
    startAndGoStale(Map.of());
    oracle.moveRow(1);
    Application.eventually(
        () ->
            application
                .snapshot()
                .contains("{\"id\":\"1\",\"deleted\":false,\"columns\":[\"NAME\"]"));
  }

  @Test
  void anInsertReachesCachedQueries() throws Exception {
    startAndGoStale(Map.of());
    application.listed();
    oracle.sql("insert into beandeck_test_part (id, name) values (3, 'new')");
    assertThat(application.listed()).isEqualTo(2);

    announce(TableOperation.INSERT, "ROW3");

    assertThat(application.listed()).isEqualTo(3);
  }

  @Test
  void theNodesOwnTransactionIsSkippedAndAnothersIsNot() throws Exception {
    startAndGoStale(Map.of());
    application.rename(1, "mine");
    oracle.sql("update beandeck_test_part set name = 'theirs'");

    oracle.announce(
        Event.change(oracle.regId(), PARTS, TableOperation.UPDATE, "ROW1").in(StandIn.TRANSACTION));
    assertThat(application.nameOf(1)).isEqualTo("mine");
    assertThat(application.snapshot()).contains("\"401\",1,[]]");

    announce(TableOperation.UPDATE, "ROW1");
    assertThat(application.nameOf(1)).isEqualTo("theirs");
  }

  @Test
  void aRegistrationThatTimesOutIsNamedAndMadeAgain() throws Exception {
    startAndGoStale(checking(OFTEN));
    oracle.announce(new Event(401, EventType.DEREG, AdditionalEventType.TIMEOUT));
    assertThat(application.snapshot()).contains("REGISTRATION_TIMED_OUT");

    Application.eventually(() -> application.snapshot().contains("\"402\""));
    oracle.announce(new Event(401, EventType.DEREG, AdditionalEventType.NONE));

    assertThat(application.snapshot()).contains("\"state\":\"listening\"");
    assertThat(names()).containsOnly("new");
    assertThat(application.events()).containsExactly("RESYNC null null");
  }

  @Test
  void aRegistrationThatVanishesWithoutAnEventIsFoundInTheDatabasesList() throws Exception {
    startAndGoStale(Map.of());
    oracle.sql("delete from user_change_notification_regs");

    assertThat(application.call("probe").get("affected")).isEqualTo(1L);

    assertThat(application.snapshot())
        .contains("\"lastFault\":{\"code\":\"REGISTRATION_GONE\",\"subject\":\"401\"");
    assertThat(names()).containsOnly("new");
  }

  @Test
  void aMissingPrivilegeOrTableStopsNoApplicationAndIsReportedUntilFixed() throws Exception {
    oracle.privileged = false;
    oracle.sql("drop table beandeck_test_part");
    start(Map.of());
    assertThat(application.snapshot()).contains("\"state\":\"failed\"", "CHANGE NOTIFICATION");

    oracle.privileged = true;
    assertThat(application.call("reregister").get("affected")).isEqualTo(0L);
    assertThat(application.snapshot()).contains("TABLE_MISSING");

    oracle.createParts();
    assertThat(application.call("probe").get("affected")).isEqualTo(1L);
    assertThat(application.snapshot()).doesNotContain("TABLE_MISSING");
  }

  @Test
  void aHeartbeatGivesTheLag() throws Exception {
    start(withHeartbeat(NEVER));
    assertThat(oracle.number("select beat from beat")).isEqualTo(1);
    oracle.announce(Event.change(oracle.regId(), "BEAT", TableOperation.UPDATE, "B"));
    assertThat(application.snapshot()).containsPattern("\"lagMs\":\\d");
  }

  @Test
  void aHeartbeatThatDoesNotReturnIsAFault() {
    start(withHeartbeat(OFTEN));

    Application.eventually(() -> application.snapshot().contains("HEARTBEAT_LOST"));
  }

  private static Map<String, Object> withHeartbeat(Duration checkInterval) {
    var properties = new HashMap<>(checking(checkInterval));
    properties.put("beandeck.oracle.heartbeat-table", "beat");
    return properties;
  }

  private static Map<String, Object> checking(Duration interval) {
    SessionCustomizer customizer =
        session ->
            ((ServerSession) session).setDatabaseEventListener(new OracleEventListener(interval));
    return Map.of("eclipselink.session.customizer", customizer);
  }

  private void start(Map<String, ?> extra) {
    Map<String, Object> properties = new HashMap<>(extra);
    properties.put("jakarta.persistence.nonJtaDataSource", oracle.dataSource());
    application = new Application(properties);
  }

  private void startAndGoStale(Map<String, ?> extra) throws Exception {
    start(extra);
    application.awaitRepeatedInvalidations();
    names();
    oracle.sql("update beandeck_test_part set name = 'new'");
    assertThat(names()).containsOnly("old");
  }

  private void announce(TableOperation operation, String rowId) {
    oracle.announce(Event.change(oracle.regId(), PARTS, operation, rowId));
  }

  private List<String> names() {
    return List.of(application.nameOf(1), application.nameOf(2));
  }
}
