package dev.beandeck.released;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.util.Objects;
import java.util.stream.Stream;
import javax.management.JMX;
import javax.management.MBeanFeatureInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanOperationInfo;
import javax.management.StandardMBean;
import javax.management.openmbean.ArrayType;
import javax.management.openmbean.CompositeType;
import javax.management.openmbean.OpenType;

/** Describes a class as one line for each thing that its users can rely on. */
final class Signatures {
  private static final String OWN_PACKAGE = "dev.beandeck.";

  private Signatures() {}

  static Stream<String> of(Class<?> type) {
    Stream<String> members = JMX.isMXBeanInterface(type) ? mbeanMembers(type) : javaMembers(type);
    String visibility = Modifier.isPublic(type.getModifiers()) ? "is public" : "is not public";
    return Stream.concat(Stream.of(visibility), members.distinct().sorted())
        .map(member -> type.getName() + " " + member);
  }

  /** Whatever mentions another class of the connector is internal, like that class. */
  private static Stream<String> javaMembers(Class<?> type) {
    Stream<String> constructors =
        Stream.of(type.getConstructors()).map(constructor -> "new" + parameters(constructor));
    // An inherited method counts, so that a class may stop overriding it.
    Stream<String> methods =
        Stream.of(type.getMethods())
            .filter(method -> method.getDeclaringClass() != Object.class && !method.isBridge())
            .map(Signatures::signature);
    return Stream.of(
            supertypes(type).map(parent -> "is a " + parent.getName()), constructors, methods)
        .flatMap(lines -> lines)
        .filter(line -> !line.contains(OWN_PACKAGE));
  }

  private static Stream<Class<?>> supertypes(Class<?> type) {
    return Stream.concat(Stream.of(type.getSuperclass()), Stream.of(type.getInterfaces()))
        .filter(parent -> parent != null && parent != Object.class)
        .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(parent)));
  }

  private static String signature(Method method) {
    String modifier = Modifier.isStatic(method.getModifiers()) ? "static " : "";
    return "%s%s%s: %s"
        .formatted(
            modifier,
            method.getName(),
            parameters(method),
            method.getGenericReturnType().getTypeName());
  }

  private static String parameters(Executable executable) {
    return Stream.of(executable.getGenericParameterTypes())
        .map(Type::getTypeName)
        .collect(joining(", ", "(", ")"));
  }

  /** A JMX client sees open types, so the records behind them may be renamed and gain fields. */
  private static <T> Stream<String> mbeanMembers(Class<T> type) {
    Object idle =
        Proxy.newProxyInstance(
            type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> null);
    MBeanInfo info = new StandardMBean(type.cast(idle), type, true).getMBeanInfo();
    return Stream.concat(
        Stream.of(info.getAttributes())
            .flatMap(attribute -> fields(attribute.getName(), openTypeOf(attribute))),
        Stream.of(info.getOperations())
            .flatMap(operation -> fields(callOf(operation), openTypeOf(operation))));
  }

  private static String callOf(MBeanOperationInfo operation) {
    return Stream.of(operation.getSignature())
        .map(parameter -> parameter.getType())
        .collect(joining(", ", operation.getName() + "(", ")"));
  }

  private static OpenType<?> openTypeOf(MBeanFeatureInfo feature) {
    return (OpenType<?>)
        Objects.requireNonNull(feature.getDescriptor().getFieldValue(JMX.OPEN_TYPE_FIELD));
  }

  private static Stream<String> fields(String path, OpenType<?> type) {
    if (type instanceof CompositeType composite) {
      return composite.keySet().stream()
          .flatMap(key -> fields(path + "." + key, composite.getType(key)));
    }
    if (type instanceof ArrayType<?> array) {
      return fields(path + "[]".repeat(array.getDimension()), array.getElementOpenType());
    }
    return Stream.of(path + ": " + type.getClassName());
  }
}
