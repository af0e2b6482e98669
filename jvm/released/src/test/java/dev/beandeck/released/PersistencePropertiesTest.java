package dev.beandeck.released;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.Persistence;
import javax.management.JMException;
import org.junit.jupiter.api.Test;

/**
 * The units in persistence.xml use the released properties and class names, which must never
 * change. They run on H2, so a listener shows that it was started by reporting on itself.
 */
class PersistencePropertiesTest {
  @Entity(name = "Watched")
  @Cacheable
  public static class Watched {
    @Id long id;
  }

  @Entity(name = "Excluded")
  @Cacheable
  public static class Excluded {
    @Id long id;
  }

  @Test
  void eclipseLink() throws JMException {
    assertThat(snapshotOf("eclipselink"))
        .contains("\"Watched\"", "\"notifications\":{\"source\":\"postgresql\"");
  }

  @Test
  void hibernate() throws JMException {
    // Only the listener's table of watched tables has an entity's name as a list.
    assertThat(snapshotOf("hibernate"))
        .contains("\"Excluded\"", "\"notifications\":{\"source\":\"postgresql\"", "[\"Watched\"]")
        .doesNotContain("[\"Excluded\"]");
  }

  private static String snapshotOf(String unit) throws JMException {
    try (EntityManagerFactory factory = Persistence.createEntityManagerFactory(unit)) {
      factory.createEntityManager().close();
      return Beans.snapshot("type=Unit,unit=\"renamed-" + unit + "\"");
    }
  }
}
