package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.ConnectorErrors;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Makes stand-ins for a driver's connections, statements and result sets. */
final class Proxies {

  /**
   * Applications cast to these drivers' interfaces, and the drivers accept a wrapper that has them.
   * Others, such as SQL Server's, do not, and their interfaces are left to {@code unwrap}.
   */
  private static final Pattern DRIVER_INTERFACE =
      Pattern.compile("(org\\.postgresql|oracle\\.jdbc|com\\.mysql)\\..*");

  private record Kind(Class<?> type, Class<?> implementation) {}

  private final Map<Kind, Constructor<?>> constructors = new ConcurrentHashMap<>();

  /** Returns the target itself if no stand-in can be made, so that the application carries on. */
  Object of(Class<?> type, Object target, InvocationHandler handler) {
    try {
      return constructors
          .computeIfAbsent(new Kind(type, target.getClass()), Proxies::constructorFor)
          .newInstance(handler);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError failure) {
      ConnectorErrors.log(failure);
      return target;
    }
  }

  static InvocationHandler forwardingTo(Object target) {
    return (proxy, method, arguments) -> forward(proxy, target, method, arguments);
  }

  /** A pool finds its statements again by {@code equals}, which the target would deny. */
  static Object forward(Object proxy, Object target, Method method, Object[] arguments)
      throws Throwable {
    if (method.getDeclaringClass() == Object.class && method.getName().equals("equals")) {
      return proxy == arguments[0] || target.equals(arguments[0]);
    }
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private static Constructor<?> constructorFor(Kind kind) {
    Set<Class<?>> interfaces = new LinkedHashSet<>(List.of(kind.type()));
    for (Class<?> type = kind.implementation(); type != null; type = type.getSuperclass()) {
      for (Class<?> declared : type.getInterfaces()) {
        boolean isStandard = declared.getPackageName().equals("java.sql");
        if (Modifier.isPublic(declared.getModifiers())
            && (isStandard || DRIVER_INTERFACE.matcher(declared.getName()).matches())) {
          interfaces.add(declared);
        }
      }
    }
    Object sample =
        Proxy.newProxyInstance(
            kind.implementation().getClassLoader(),
            interfaces.toArray(Class<?>[]::new),
            (proxy, method, arguments) -> null);
    try {
      Constructor<?> constructor = sample.getClass().getConstructor(InvocationHandler.class);
      constructor.trySetAccessible();
      return constructor;
    } catch (NoSuchMethodException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
