package dev.beandeck.connector.hibernate;

import jakarta.persistence.spi.PersistenceUnitInfo;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Properties;

/** Describes a unit as a container does. It is a proxy, because JPA 3.2 added methods to 3.1's. */
final class UnitInfo {
  private UnitInfo() {}

  static PersistenceUnitInfo of(String name, List<Class<?>> entities) {
    ClassLoader loader = UnitInfo.class.getClassLoader();
    return (PersistenceUnitInfo)
        Proxy.newProxyInstance(
            loader,
            new Class<?>[] {PersistenceUnitInfo.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "getPersistenceUnitName", "toString" -> name;
                  case "getManagedClassNames" -> entities.stream().map(Class::getName).toList();
                  case "getClassLoader" -> loader;
                  case "getProperties" -> new Properties();
                  case "excludeUnlistedClasses" -> true;
                  default -> method.getReturnType().equals(List.class) ? List.of() : null;
                });
  }
}
