package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.desk.Agent;
import dev.beandeck.connector.eclipselink.desk.Ticket;
import dev.beandeck.connector.unit.CacheMXBean;
import dev.beandeck.connector.unit.StaleEntry;
import dev.beandeck.connector.unit.Verification;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What EclipseLink keeps beside its cached objects. */
class DeskTest {

  @RegisterExtension final Library desk = new Library("desk");
  private final CacheMXBean tickets = desk.cache("Ticket");

  @BeforeEach
  void open() throws SQLException {
    desk.logIn(Map.of());
    desk.sql(
        "insert into agent select x from system_range(1, 500); insert into ticket values (1, 1)");
  }

  @Test
  void theCheckFindsAnOldForeignKeyOfANoncacheableRelationAndEveryReloadRenewsIt()
      throws SQLException {
    List<Runnable> reloads =
        List.of(
            () -> tickets.refresh("1", ""),
            () -> tickets.invalidate("1", ""),
            () -> tickets.invalidateAll(""),
            () -> tickets.verify("repair=true"));
    long agent = agentOfTicket();
    for (Runnable reload : reloads) {
      desk.sql("update ticket set agent_id = " + ++agent);
      assertEquals(
          List.of(new StaleEntry("1", false, List.of("AGENT_ID"))), tickets.verify("").stale());

      reload.run();

      assertEquals(List.of(agent, agent), List.of(agentOfTicket(), agentOfTicket()));
      assertEquals(List.of(), tickets.verify("").stale());
    }
  }

  private long agentOfTicket() {
    return desk.find(Ticket.class, 1L).agent.id;
  }

  @Test
  void theApplicationsOwnChangeOfThatKeyIsNotStale() {
    desk.commit(entities -> entities.find(Ticket.class, 1L).agent = entities.find(Agent.class, 7L));
    assertEquals(new Verification(null, 1, 0, List.of()), tickets.verify(""));
  }

  @Test
  void deadKeysAreCountedAndDroppedAndALiveEntryStays() {
    CacheMXBean agents = desk.cache("Agent");
    desk.loadAll("Agent");
    Object live =
        desk.session().getIdentityMapAccessor().getFromIdentityMap(desk.find(Agent.class, 1L));
    Library.await(
        () -> {
          System.gc();
          return agents.getEntries() == 1;
        });
    assertEquals(499, desk.row("deadKeys", "Agent").get("keys").asInt());

    assertEquals(Outcome.applied(499), agents.dropDeadKeys(""));

    assertTrue(desk.row("deadKeys", "Agent").isEmpty());
    assertTrue(desk.session().getIdentityMapAccessor().containsObjectInIdentityMap(live));
  }
}
