package dev.beandeck.connector.eclipselink;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseTable;
import org.eclipse.persistence.internal.jpa.EntityManagerFactoryProvider;
import org.eclipse.persistence.internal.jpa.EntityManagerSetupImpl;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.sessions.Session;

/**
 * The calls whose return types differ between EclipseLink 2.7, 4.0 and 5.0. Making them by
 * reflection lets one jar run on all three.
 */
final class Portable {

  private static final Method MAPPINGS = method(ClassDescriptor.class, "getMappings");
  private static final Method TABLES = method(ClassDescriptor.class, "getTables");

  private Portable() {}

  @SuppressWarnings("unchecked")
  static List<DatabaseMapping> mappings(ClassDescriptor descriptor) {
    return (List<DatabaseMapping>) call(MAPPINGS, descriptor);
  }

  @SuppressWarnings("unchecked")
  static List<DatabaseTable> tables(ClassDescriptor descriptor) {
    return (List<DatabaseTable>) call(TABLES, descriptor);
  }

  /** Empty for a session that was not built through JPA. */
  static Optional<String> persistenceUnitName(Session session) {
    Method info = method(EntityManagerSetupImpl.class, "getPersistenceUnitInfo");
    Method name = method(info.getReturnType(), "getPersistenceUnitName");
    return Optional.ofNullable(
            EntityManagerFactoryProvider.getEntityManagerSetupImpl(session.getName()))
        .map(setup -> (String) call(name, call(info, setup)));
  }

  private static Method method(Class<?> owner, String name) {
    try {
      return owner.getMethod(name);
    } catch (NoSuchMethodException missing) {
      throw new IllegalStateException("This version of EclipseLink is not supported", missing);
    }
  }

  private static Object call(Method method, Object target) {
    try {
      return method.invoke(target);
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException("Cannot call " + method.getName(), failure);
    }
  }
}
