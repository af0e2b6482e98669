package dev.beandeck.connector.eclipselink.model;

import dev.beandeck.connector.Refusal;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.util.List;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.DescriptorQueryManager;
import org.eclipse.persistence.internal.helper.DatabaseTable;
import org.eclipse.persistence.internal.jpa.EntityManagerFactoryProvider;
import org.eclipse.persistence.internal.jpa.EntityManagerSetupImpl;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.queries.DatabaseQuery;
import org.eclipse.persistence.sessions.Session;

/**
 * The calls whose signatures differ between EclipseLink 2.7, 4.0 and 5.0, and its private fields.
 * Reflection lets one jar run on all three.
 */
public final class EclipseLinkVersions {

  private static final Method MAPPINGS = method(ClassDescriptor.class, "getMappings");
  private static final Method TABLES = method(ClassDescriptor.class, "getTables");

  private static final Method QUERIES = method(DescriptorQueryManager.class, "getAllQueries");

  public record DeclaredUnit(String name, URL root) {}

  private EclipseLinkVersions() {}

  @SuppressWarnings("unchecked")
  public static List<DatabaseMapping> mappings(ClassDescriptor descriptor) {
    return (List<DatabaseMapping>) call(MAPPINGS, descriptor);
  }

  @SuppressWarnings("unchecked")
  public static List<DatabaseTable> tables(ClassDescriptor descriptor) {
    return (List<DatabaseTable>) call(TABLES, descriptor);
  }

  @SuppressWarnings("unchecked")
  public static List<DatabaseQuery> namedQueries(ClassDescriptor descriptor) {
    return (List<DatabaseQuery>) call(QUERIES, descriptor.getQueryManager());
  }

  /** Empty for a session that was not built through JPA. */
  public static Optional<DeclaredUnit> declaredUnit(Session session) {
    return Optional.ofNullable(
            EntityManagerFactoryProvider.getEntityManagerSetupImpl(session.getName()))
        .flatMap(EclipseLinkVersions::declaredUnit);
  }

  public static String nameOf(EntityManagerSetupImpl setup) {
    return declaredUnit(setup).map(DeclaredUnit::name).orElse("default");
  }

  private static Optional<DeclaredUnit> declaredUnit(EntityManagerSetupImpl setup) {
    Method info = method(EntityManagerSetupImpl.class, "getPersistenceUnitInfo");
    Method name = method(info.getReturnType(), "getPersistenceUnitName");
    Method root = method(info.getReturnType(), "getPersistenceUnitRootUrl");
    return Optional.ofNullable(call(info, setup))
        .map(unit -> new DeclaredUnit((String) call(name, unit), (URL) call(root, unit)));
  }

  /** Calls a public method without arguments, by whatever type it returns in this version. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T get(Object target, String getter) {
    return (T) call(method(target.getClass(), getter), target);
  }

  /** Reads a field of any visibility. The target of a static one is null. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T field(Class<?> owner, String name, Object target) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return (T) field.get(target);
    } catch (ReflectiveOperationException missing) {
      throw new Refusal(
          "This version of EclipseLink has no %s.%s.".formatted(owner.getSimpleName(), name));
    }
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
