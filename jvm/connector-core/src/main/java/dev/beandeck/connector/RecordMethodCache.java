package dev.beandeck.connector;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.runtime.ObjectMethods;
import java.util.List;

/**
 * Java 17 keeps a strong reference to the last record whose {@code equals}, {@code hashCode} or
 * {@code toString} it has linked. If that is one of the connector's, its class loader stays alive.
 */
public final class RecordMethodCache {
  private RecordMethodCache() {}

  /** Links the three methods for a class of the JDK, which then takes the record's place. */
  public static void clear() {
    MethodHandle getter = MethodHandles.identity(String.class);
    try {
      for (String method : List.of("equals", "hashCode", "toString")) {
        ObjectMethods.bootstrap(
            MethodHandles.lookup(), method, MethodHandle.class, String.class, "text", getter);
      }
    } catch (Throwable failure) {
      ConnectorErrors.log(failure);
    }
  }
}
