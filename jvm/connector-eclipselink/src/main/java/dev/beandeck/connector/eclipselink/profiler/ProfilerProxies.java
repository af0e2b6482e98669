package dev.beandeck.connector.eclipselink.profiler;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import org.eclipse.persistence.sessions.SessionProfiler;

/** Profilers by reflection, as {@code profileExecutionOfQuery} differs in EclipseLink 2.7. */
final class ProfilerProxies {

  private ProfilerProxies() {}

  static Method executionMethod() {
    return Arrays.stream(SessionProfiler.class.getMethods())
        .filter(method -> method.getName().equals("profileExecutionOfQuery"))
        .findAny()
        .orElseThrow();
  }

  static SessionProfiler of(InvocationHandler handler) {
    return (SessionProfiler)
        Proxy.newProxyInstance(
            SessionProfiler.class.getClassLoader(),
            new Class<?>[] {SessionProfiler.class},
            handler);
  }

  /** Throws just what the profiler threw, since the application may be waiting to catch it. */
  static Object forward(SessionProfiler profiler, Method method, Object... arguments) {
    try {
      return method.invoke(profiler, arguments);
    } catch (InvocationTargetException thrown) {
      throw ProfilerProxies.<RuntimeException>unchanged(thrown.getCause());
    } catch (IllegalAccessException denied) {
      throw new IllegalStateException("The methods of a profiler are public", denied);
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T extends Throwable> T unchanged(Throwable thrown) throws T {
    throw (T) thrown;
  }
}
