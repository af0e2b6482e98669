package dev.beandeck.connector.hibernate;

import static dev.beandeck.connector.hibernate.Library.json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.BeanName;
import dev.beandeck.connector.hibernate.Model.Author;
import dev.beandeck.connector.hibernate.Model.Book;
import dev.beandeck.connector.hibernate.beans.FactoryUnit;
import dev.beandeck.connector.hibernate.compat.Listeners;
import dev.beandeck.connector.hibernate.compat.ObserverChain;
import dev.beandeck.connector.naming.UnitOrigin;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.hibernate.SessionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Attaching to a factory that is running, and leaving it as it was. */
class AttachTest {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  @RegisterExtension final Library library = new Library();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void detachingRestoresEverythingButWhatAnAdminChanged(boolean statistics) throws Exception {
    library.openUnwatched(Library.CAFFEINE);
    SessionFactory factory = library.factory();
    factory.getStatistics().setStatisticsEnabled(statistics);
    List<Object> before = footprint();

    BeandeckObserver.attach(factory, null);
    assertTrue(BeandeckObserver.isWatched(factory));
    assertNotEquals(before, footprint());
    library.cache("Author").configure("size=5", "");
    BeandeckObserver.detach(factory);
    assertFalse(BeandeckObserver.isWatched(factory));
    assertEquals(before, footprint());

    BeandeckObserver.attach(factory, null);
    assertEquals(5, library.cache("Author").getSize());
  }

  @Test
  void aFailureInTheLastStepIsThrownAndLeavesNothingBehind() throws Exception {
    library.openUnwatched(Library.CAFFEINE);
    // A claim on the unit's name that cannot say which deployment it belongs to.
    String dataSource = new FactoryUnit(implementor(), List.of()).dataSource();
    ObjectName claim =
        BeanName.ofType("Claim")
            .with("declared", "library")
            .with("application", "application")
            .with("source", UnitOrigin.of("library", null, dataSource, null).source())
            .toObjectName();
    SERVER.registerMBean(new javax.management.timer.Timer(), claim);
    try {
      List<Object> before = footprint();
      assertThrows(
          IllegalStateException.class, () -> BeandeckObserver.attach(library.factory(), null));
      assertEquals(before, footprint());
      BeandeckObserver.attachTo(library.factory());
      assertEquals(before, footprint());
    } finally {
      SERVER.unregisterMBean(claim);
    }
  }

  @Test
  void aFactoryThatAnotherCopyWatchesIsLeftToIt() throws Exception {
    library.openUnwatched(Library.CAFFEINE);
    try (var other = new ConnectorCopy()) {
      other.attach(library.factory());
      List<Object> watched = footprint();

      assertTrue(BeandeckObserver.isWatched(library.factory()));
      BeandeckObserver.attachTo(library.factory());
      assertEquals(watched, footprint());
      BeandeckObserver.detach(library.factory());
      assertEquals(watched, footprint());

      other.detach(library.factory());
      assertFalse(BeandeckObserver.isWatched(library.factory()));
    }
  }

  @Test
  void theRootNamesTheApplication() throws Exception {
    library.openUnwatched(Library.CAFFEINE);
    BeandeckObserver.attach(
        library.factory(), URI.create("file:/webapps/shop/WEB-INF/classes/").toURL());
    assertEquals(
        List.of("\"shop\""),
        SERVER.queryNames(BeanName.ofType("Claim").toPattern(), null).stream()
            .map(claim -> claim.getKeyProperty("application"))
            .toList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theClassLoaderOfADetachedCopyIsCollected(boolean ehcache) throws Exception {
    library.openUnwatched(ehcache ? Library.EHCACHE : Library.CAFFEINE);
    WeakReference<ClassLoader> loader = useACopyAndDetachIt();
    Library.await(
        () -> {
          System.gc();
          return loader.refersTo(null);
        });
  }

  @Test
  void attachingAndDetachingUnderLoadChangesNoAnswer() throws Exception {
    library.openUnwatched(Library.CAFFEINE);
    var stopped = new AtomicBoolean();
    var requests = new AtomicLong();
    ExecutorService threads = Executors.newFixedThreadPool(3);
    List<Future<?>> clients =
        LongStream.rangeClosed(1, 3)
            .<Future<?>>mapToObj(id -> threads.submit(() -> readAndWrite(id, stopped, requests)))
            .toList();
    try {
      for (int round = 0;
          (round < 50 || requests.get() < 500) && clients.stream().noneMatch(Future::isDone);
          round++) {
        BeandeckObserver.attach(library.factory(), null);
        BeandeckObserver.detach(library.factory());
      }
    } finally {
      stopped.set(true);
      threads.shutdown();
    }
    for (Future<?> client : clients) {
      client.get();
    }
  }

  /** Each client has an author of its own, so it must read back exactly what it wrote. */
  private void readAndWrite(long id, AtomicBoolean stopped, AtomicLong requests) {
    while (!stopped.get()) {
      String name = "Name " + requests.incrementAndGet();
      library.factory().inTransaction(session -> session.find(Author.class, id).name = name);
      assertEquals(name, library.find(Author.class, id).name);
      assertEquals("Untitled", library.find(Book.class, id).title);
      library
          .factory()
          .inSession(session -> assertEquals(1, session.find(Author.class, id).books.size()));
    }
  }

  private WeakReference<ClassLoader> useACopyAndDetachIt() throws Exception {
    try (var copy = new ConnectorCopy()) {
      copy.attach(library.factory());
      LongStream.of(1, 1, 99).forEach(id -> library.find(Author.class, id));
      assertEquals(1, library.cache("Author").getHits());
      assertEquals(List.of(), library.stale("Author"));
      assertEquals(3, json(library.cache("Author").sizing()).get("lookUps").asDouble(), 0.1);
      assertTrue(library.cache("Author").startCheck("", "").applied());
      assertEquals("library", library.snapshot().get("unit").asString());
      copy.detach(library.factory());
      return new WeakReference<>(copy);
    }
  }

  /** All that attaching changes. */
  private List<Object> footprint() throws Exception {
    SessionFactoryImplementor factory = implementor();
    List<Integer> accesses = new ArrayList<>();
    var model = factory.getMappingMetamodel();
    model.forEachEntityDescriptor(
        entity -> accesses.add(System.identityHashCode(entity.getCacheAccessStrategy())));
    model.forEachCollectionDescriptor(
        members -> accesses.add(System.identityHashCode(members.getCacheAccessStrategy())));
    Set<ObjectName> beans =
        SERVER.queryNames(null, null).stream()
            .filter(name -> name.getDomain().contains("beandeck"))
            .collect(Collectors.toSet());
    return List.of(
        accesses,
        beans,
        new Listeners<>(factory, EventType.LOAD).all(),
        new Listeners<>(factory, EventType.POST_UPDATE).all(),
        new ObserverChain(factory).all().toList(),
        factory.getStatistics().isStatisticsEnabled());
  }

  private SessionFactoryImplementor implementor() {
    return library.factory().unwrap(SessionFactoryImplementor.class);
  }
}
