package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.HarmlessTest.NO_CONNECTOR;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.profiler.ProfilerSlot;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.eclipse.persistence.sessions.SessionEventManager;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Attaching to and detaching from a unit that is serving requests, as the agent does. */
class LiveAttachTest {

  @RegisterExtension final Library library = new Library();

  @Test
  void noRequestFailsAndTheSessionEndsAsItBegan() throws Exception {
    library.open(NO_CONNECTOR);
    ServerSession session = library.session();
    SessionEventManager events = session.getEventManager();
    var applicationsOwn = events.getListeners().get(0);
    var addedMeanwhile = new SessionEventAdapter() {};
    var done = new AtomicBoolean();
    CompletableFuture<Void> requests =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                library.with(entities -> entities.find(Author.class, 1L));
              }
            });

    try {
      BeandeckSessionListener listener = BeandeckSessionListener.attachUnderLoad(session);
      session.getEventManager().addListener(addedMeanwhile);
      library.cache("Author").configure("size=77", "");
      library.unit().configure("profiler=PerformanceProfiler", "");
      listener.stopCounting(session);
      ProfilerSlot.waitForRunningRequests();
      listener.detachFrom(session);
    } finally {
      done.set(true);
    }

    requests.join();
    assertSame(events, session.getEventManager());
    assertEquals(List.of(applicationsOwn, addedMeanwhile), events.getListeners());
    assertNull(session.getProfiler());
    assertFalse(session.isInProfile());
    assertEquals(77, session.getDescriptor(Author.class).getIdentityMapSize());
  }
}
