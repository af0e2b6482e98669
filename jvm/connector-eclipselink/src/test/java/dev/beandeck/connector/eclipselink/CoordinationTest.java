package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import java.sql.SQLException;
import java.util.Map;
import org.eclipse.persistence.internal.sessions.coordination.RemoteConnection;
import org.eclipse.persistence.sessions.coordination.Command;
import org.eclipse.persistence.sessions.coordination.DiscoveryManager;
import org.eclipse.persistence.sessions.coordination.RemoteCommandManager;
import org.eclipse.persistence.sessions.coordination.ServiceId;
import org.eclipse.persistence.sessions.coordination.TransportManager;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CoordinationTest {

  @RegisterExtension final Library library = new Library();
  @RegisterExtension final Library otherNode = new Library();

  /** Hands each command straight to the other manager. */
  private static final class InProcess extends TransportManager {

    @Override
    public RemoteConnection createConnection(ServiceId service) {
      throw new UnsupportedOperationException("Connections are added by hand");
    }

    @Override
    public DiscoveryManager createDiscoveryManager() {
      return null;
    }

    @Override
    public void connectBackToRemote(RemoteConnection connection) {}

    @Override
    public void createLocalConnection() {}

    @Override
    public void removeLocalConnection() {}
  }

  private static final class Wire extends RemoteConnection {

    private final transient RemoteCommandManager receiver;

    Wire(RemoteCommandManager receiver) {
      this.receiver = receiver;
      setServiceId(receiver.getServiceId());
    }

    @Override
    public Object executeCommand(Command command) {
      receiver.processCommandFromRemoteConnection(command);
      return null;
    }

    @Override
    public Object executeCommand(byte[] command) {
      receiver.processCommandFromRemoteConnection(command);
      return null;
    }
  }

  @Test
  void messagesAreCountedAtBothEnds() throws SQLException {
    library.open(Map.of());
    otherNode.open(Map.of("beandeck.unit", "other"));
    assertTrue(library.snapshot().get("coordination").isNull());
    RemoteCommandManager here = coordinate(library.session());
    RemoteCommandManager there = coordinate(otherNode.session());
    here.getTransportManager().addConnectionToExternalService(new Wire(there));
    there.getTransportManager().addConnectionToExternalService(new Wire(here));
    library.find(Author.class, 1L);

    otherNode.commit(entities -> entities.find(Author.class, 1L).name = "Renamed");
    assertEquals("Renamed", library.find(Author.class, 1L).name);
    library.commit(entities -> entities.find(Author.class, 2L).name = "First");
    library.commit(entities -> entities.find(Author.class, 3L).name = "Second");

    assertJson("{'sent':2,'received':1}", library.snapshot().get("coordination"));
    assertJson(
        "{'protocol':'InProcess','channel':'news','asynchronous':false}",
        json(library.unit().getDetails()).get("coordination"));
  }

  private static RemoteCommandManager coordinate(ServerSession session) {
    var transport = new InProcess();
    var manager = new RemoteCommandManager(session, transport);
    transport.setRemoteCommandManager(manager);
    transport.initialize();

    manager.setChannel("news");
    manager.setUrl("in-process");
    manager.setShouldPropagateAsynchronously(false);
    session.setShouldPropagateChanges(true);
    manager.initialize();
    return manager;
  }
}
