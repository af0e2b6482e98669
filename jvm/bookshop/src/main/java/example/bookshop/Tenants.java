package example.bookshop;

import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;

/** Gives each tenant the schema of its name. By reflection, because only Hibernate 7 can do that. */
final class Tenants {

  static final ThreadLocal<String> CURRENT = ThreadLocal.withInitial(() -> "public");

  private Tenants() {}

  static Map<String, Object> properties() {
    Map<String, Object> properties = new HashMap<>();
    properties.put("hibernate.multi_tenant.schema_mapper", implement("TenantSchemaMapper"));
    properties.put("hibernate.tenant_identifier_resolver", implement("CurrentTenantIdentifierResolver"));
    return properties;
  }

  private static Object implement(String name) {
    try {
      Class<?> type = Class.forName("org.hibernate.context.spi." + name);
      return Proxy.newProxyInstance(
          type.getClassLoader(),
          new Class<?>[] {type},
          (self, method, arguments) -> {
            switch (method.getName()) {
              case "schemaName":
                return arguments[0];
              case "resolveCurrentTenantIdentifier":
                return CURRENT.get();
              case "hashCode":
                return name.hashCode();
              case "toString":
                return name;
              default:
                return false;
            }
          });
    } catch (ClassNotFoundException missing) {
      throw new IllegalStateException(missing);
    }
  }
}
