package dev.beandeck.connector.hibernate.compat;

import dev.beandeck.connector.Refusal;
import jakarta.persistence.EntityManagerFactory;
import java.util.Objects;
import java.util.regex.Pattern;
import org.hibernate.Session;
import org.hibernate.SessionBuilder;
import org.hibernate.Version;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** The differences between the versions of Hibernate that this one jar runs on. */
public final class HibernateVersions {
  private static final Pattern TOO_OLD = Pattern.compile("([1-5]|6\\.[01])\\..*");

  private HibernateVersions() {}

  public static void requireSupported() {
    String version = Version.getVersionString();
    if (TOO_OLD.matcher(version).matches()) {
      throw new Refusal("Hibernate %s is not supported. Use 6.2 or later.".formatted(version));
    }
  }

  /** Only Hibernate 7's persisters know the name that queries use, so this asks JPA. */
  public static String entityName(EntityPersister entity) {
    Class<?> type = entity.getMappedClass();
    EntityManagerFactory factory = entity.getFactory();
    try {
      return Objects.requireNonNullElse(
          factory.getMetamodel().entity(type).getName(), type.getSimpleName());
    } catch (IllegalArgumentException notInTheMetamodel) {
      return type.getSimpleName();
    }
  }

  /** Hibernate 6.2 has no such setting, and reads collections in the batches of their mapping. */
  public static void setFetchBatchSize(Session session, int size) {
    if (!Version.getVersionString().startsWith("6.2.")) {
      session.setFetchBatchSize(size);
    }
  }

  /**
   * A cache key holds the tenant as text. From Hibernate 6.4 on, a session takes it in its own
   * type.
   */
  public static void setTenant(
      SessionBuilder builder, SessionFactoryImplementor factory, String tenant) {
    try {
      var type = factory.getTenantIdentifierJavaType();
      Object typed = type.getJavaTypeClass() == Object.class ? tenant : type.fromString(tenant);
      builder.tenantIdentifier(typed);
    } catch (NoSuchMethodError before64) {
      try {
        SessionBuilder.class.getMethod("tenantIdentifier", String.class).invoke(builder, tenant);
      } catch (ReflectiveOperationException failure) {
        throw new IllegalStateException(failure);
      }
    }
  }
}
