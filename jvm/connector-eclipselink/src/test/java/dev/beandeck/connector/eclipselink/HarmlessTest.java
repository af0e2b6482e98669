package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.beandeck.connector.eclipselink.library.Author;
import jakarta.persistence.OptimisticLockException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.ObjectName;
import org.eclipse.persistence.sessions.server.ServerSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the connector must never do to the application that it is in. */
class HarmlessTest {

  static final Map<String, String> NO_CONNECTOR =
      Map.of("eclipselink.session-event-listener", Bystander.class.getName());

  /** Takes the place of the listener that persistence.xml names. */
  public static final class Bystander
      extends org.eclipse.persistence.sessions.SessionEventAdapter {}

  @RegisterExtension final Library library = new Library();

  @Test
  void theApplicationWorksWhileEveryCounterThrows() throws Exception {
    library.open(Map.of());
    Object listener = library.session().getEventManager().getListeners().get(0);
    Object unit = ((Map<?, ?>) valueOf(listener, "units")).get(library.session());
    Object profiler = valueOf(valueOf(unit, "profilerSlot"), "counters");
    List<Object> counters = new ArrayList<>();
    for (String name : List.of("keys", "calls", "contexts")) {
      counters.add(valueOf(unit, name));
    }
    for (String name : List.of("lookups", "reads", "writes", "lockFailures", "queryCaches")) {
      counters.add(valueOf(profiler, name));
    }

    for (Object counter : counters) {
      emptyOut(counter);
      useTheLibrary();
    }

    assertThrows(NullPointerException.class, () -> library.cache("Author").getHits());
  }

  @Test
  void aRedeploymentLeavesNoThreadBeanOrClassBehind() throws Exception {
    WeakReference<ClassLoader> deployment = deployAndUndeploy();
    // Java 17 itself holds on to the last record class whose equals it linked, until the next.
    deployAndUndeploy();

    Library.await(
        () -> {
          System.gc();
          return deployment.get() == null;
        });
    assertEquals(Set.of(), ourBeans());
  }

  private WeakReference<ClassLoader> deployAndUndeploy() throws Exception {
    var deployed = new Library();
    deployed.open(NO_CONNECTOR);
    assertEquals(Set.of(), ourBeans());
    var loader = new ConnectorLoader();
    loader
        .loadClass(BeandeckSessionListener.class.getName())
        .getMethod("attachTo", ServerSession.class)
        .invoke(null, deployed.session());
    deployed.find(Author.class, 1L);
    deployed.find(Author.class, 99L);
    deployed.loadAll("Book");
    deployed.commit(entities -> entities.find(Author.class, 1L).name = "Known");
    assertEquals("done", deployed.check("Author", "").get("state").asString());
    assertTrue(deployed.cache("Author").getHits() > 0);
    assertFalse(ourBeans().isEmpty());
    deployed.afterEach(null);
    return new WeakReference<>(loader);
  }

  private void useTheLibrary() throws Exception {
    library.commit(entities -> entities.find(Author.class, 1L).name += "!");
    assertTrue(library.find(Author.class, 1L).name.endsWith("!"));
    assertNull(library.find(Author.class, 99L));
    library.loadAll("Book");
    library.sql("update author set version = version + 1 where id = 2");
    assertThrows(
        OptimisticLockException.class,
        () ->
            library.with(
                entities -> {
                  entities.getTransaction().begin();
                  try {
                    Author author = entities.find(Author.class, 2L);
                    author.name = "Late";
                    entities.flush();
                    return author;
                  } finally {
                    entities.getTransaction().rollback();
                  }
                }));
  }

  private static Set<ObjectName> ourBeans() throws Exception {
    return ManagementFactory.getPlatformMBeanServer()
        .queryNames(new ObjectName("beandeck*:*"), null);
  }

  private static Object valueOf(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  /** All but the map that closing the unit goes through. */
  private static void emptyOut(Object counter) throws IllegalAccessException {
    for (Field field : counter.getClass().getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers()) && !field.getType().isPrimitive()) {
        field.setAccessible(true);
        field.set(counter, field.getName().equals("byClass") ? Map.of() : null);
      }
    }
  }

  /** Has its own copy of the connector, as a web application does. */
  private static final class ConnectorLoader extends ClassLoader {

    ConnectorLoader() {
      super(HarmlessTest.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (!name.startsWith("dev.beandeck.connector.")) {
        return super.loadClass(name, resolve);
      }
      Class<?> known = findLoadedClass(name);
      return known == null ? define(name) : known;
    }

    private Class<?> define(String name) throws ClassNotFoundException {
      try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
        byte[] bytes = file.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException unreadable) {
        throw new ClassNotFoundException(name, unreadable);
      }
    }
  }
}
