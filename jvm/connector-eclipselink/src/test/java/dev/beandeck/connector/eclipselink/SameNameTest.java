package dev.beandeck.connector.eclipselink;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.eclipselink.library.Author;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SameNameTest {

  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  @RegisterExtension final Library library = new Library();
  @RegisterExtension final Library sameName = new Library();

  @Test
  void twoFactoriesOfOneUnitBothAppearWhicheverStartsFirst() throws Exception {
    library.logIn(Map.of());
    sameName.logIn(Map.of());
    Set<ObjectName> units = beans("type=Unit,*");
    assertEquals(2, units.size());

    library.close();
    sameName.close();
    assertEquals(Set.of(), beans("*"));
    sameName.logIn(Map.of());
    library.logIn(Map.of());

    assertEquals(units, beans("type=Unit,*"));
  }

  @Test
  void aRedeploymentReplacesTheBeansOfAFactoryThatIsStillOpen() throws Exception {
    library.open(Map.of());
    library.loadAll("Author");
    library.cache("Author").startCheck("rate=1", "slow");
    Set<ObjectName> before = beans("*");

    try (var loader = new URLClassLoader(new URL[0], getClass().getClassLoader())) {
      EntityManagerFactory redeployed =
          Persistence.createEntityManagerFactory(
              "library",
              Map.of(
                  "eclipselink.classloader", loader,
                  "eclipselink.session-name", "redeployed",
                  "eclipselink.ddl-generation", "none",
                  "jakarta.persistence.jdbc.driver", "org.h2.Driver",
                  "jakarta.persistence.jdbc.url", library.url()));
      redeployed.createEntityManager().close();
      assertEquals(0, library.cache("Author").getEntries());
      assertEquals("Anonymous", library.find(Author.class, 1L).name);

      library.close();
      assertEquals(before, beans("*"));
      redeployed.close();
    }
    assertEquals(Set.of(), beans("*"));
  }

  private static Set<ObjectName> beans(String keys) throws JMException {
    return SERVER.queryNames(new ObjectName("beandeck:" + keys), null);
  }
}
