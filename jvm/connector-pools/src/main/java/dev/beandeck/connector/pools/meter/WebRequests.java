package dev.beandeck.connector.pools.meter;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Method;
import java.util.function.IntSupplier;

/** Tells one request of Spring MVC from the next on the same thread. */
final class WebRequests {

  private WebRequests() {}

  /** Gives a number for the current request, or 0 outside one and without Spring. */
  static IntSupplier in(ClassLoader application) {
    try {
      Method current =
          Class.forName(
                  "org.springframework.web.context.request.RequestContextHolder",
                  false,
                  application)
              .getMethod("getRequestAttributes");
      return () -> System.identityHashCode(Internals.call(null, current));
    } catch (ReflectiveOperationException | LinkageError absent) {
      return () -> 0;
    }
  }
}
