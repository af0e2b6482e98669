package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.HarmlessTest.NO_CONNECTOR;
import static dev.beandeck.connector.eclipselink.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventListener;
import org.eclipse.persistence.sessions.SessionEventManager;
import org.eclipse.persistence.sessions.UnitOfWork;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The connector together with the application's own listeners and event manager. */
class EventsTest {

  @RegisterExtension final Library library = new Library();

  private final List<String> heard = new CopyOnWriteArrayList<>();

  @Test
  void aListenerHearsTheSameWithTheConnectorAsWithout() throws Exception {
    library.open(NO_CONNECTOR);
    library.session().getEventManager().addListener(recorder());
    List<String> without = heardOfRenaming(1);
    assertTrue(without.contains("postAcquireUnitOfWork of RepeatableWriteUnitOfWork"));

    BeandeckSessionListener.attachTo(library.session());

    assertEquals(without, heardOfRenaming(2));
  }

  @Test
  void aListenerOfOneContextHearsNothingOfAnother() throws Exception {
    library.open(Map.of());
    library.with(
        entities -> {
          entities.unwrap(UnitOfWork.class).getEventManager().addListener(recorder());
          assertEquals(List.of(), heardOfRenaming(1));
          return null;
        });
    assertTrue(heard.contains("postReleaseUnitOfWork of RepeatableWriteUnitOfWork"));
  }

  @Test
  void aListenerAddedToAnEventManagerFromBeforeTheAttachHearsEverything() throws Exception {
    library.open(NO_CONNECTOR);
    SessionEventManager events = library.session().getEventManager();
    BeandeckSessionListener.attachTo(library.session());

    events.addListener(recorder());

    assertSame(events, library.session().getEventManager());
    assertTrue(heardOfRenaming(1).contains("postCommitUnitOfWork of RepeatableWriteUnitOfWork"));
    library.close();
    assertTrue(heard.contains("postLogout of ServerSession"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void statementsAndOpenContextsAreSeenUnderAnyEventManager(boolean applicationsOwn)
      throws Exception {
    library.open(NO_CONNECTOR);
    if (applicationsOwn) {
      library.session().setEventManager(new SessionEventManager() {});
    }
    BeandeckSessionListener.attachTo(library.session());

    // Passing time is under test: a context that stays open holds an invalidation up for the whole
    // second that it may wait. A slow machine cannot break a lower bound.
    Duration waited =
        library.with(
            entities -> {
              entities.find(Author.class, 1L);
              assertEquals(1, json(library.unit().queries()).at("/queries/0/count").asInt());
              long startedAt = System.nanoTime();
              assertTrue(library.cache("Author").invalidateAll("").applied());
              return Duration.ofNanos(System.nanoTime() - startedAt);
            });

    assertTrue(waited.toSeconds() >= 1, "It did not wait for the open context");
  }

  private List<String> heardOfRenaming(long author) {
    heard.clear();
    library.commit(entities -> entities.find(Author.class, author).name = "Renamed");
    return List.copyOf(heard);
  }

  private SessionEventListener recorder() {
    return (SessionEventListener)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {SessionEventListener.class},
            (proxy, method, arguments) -> {
              if (arguments[0] instanceof SessionEvent event) {
                heard.add(
                    method.getName() + " of " + event.getSession().getClass().getSimpleName());
                return null;
              }
              return method.invoke(heard, arguments);
            });
  }
}
