package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.Internals;
import dev.beandeck.connector.Refusal;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.springframework.cache.Cache;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.objenesis.SpringObjenesis;

/**
 * Makes a proxy that can be cast to whatever its cache can. It uses the CGLIB that every Spring
 * application has, and the generated class refers to nothing of Beandeck's.
 */
final class Subclasses {

  private Subclasses() {}

  /**
   * Refuses a cache for which a proxy would behave differently, or miss a method that is wanted.
   */
  static Cache forwarding(Cache cache, Predicate<Method> wanted, InvocationHandler handler) {
    Class<?> type = cache.getClass();
    if (Modifier.isFinal(type.getModifiers())) {
      return forFinalClass(type, handler);
    }
    List<Method> finalMethods =
        Arrays.stream(type.getMethods())
            .filter(
                method ->
                    Modifier.isFinal(method.getModifiers())
                        && method.getDeclaringClass() != Object.class)
            .toList();
    // A final method runs on the proxy itself, and so on a copy of the fields.
    List<Field> fields = Internals.instanceFields(type);
    boolean copyStaysTrue =
        fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()));
    boolean readsOnlyFinalFields =
        finalMethods.stream()
            .allMatch(
                method -> method.getDeclaringClass().getName().startsWith("org.springframework."));
    if (finalMethods.stream().anyMatch(wanted) || !(copyStaysTrue || readsOnlyFinalFields)) {
      throw new Refusal(type.getName() + " has final methods, so its lookups cannot be counted.");
    }
    var enhancer = new Enhancer();
    enhancer.setSuperclass(type);
    enhancer.setCallbackType(MethodInterceptor.class);
    var proxy = (Factory) new SpringObjenesis().newInstance(enhancer.createClass(), false);
    fields.forEach(field -> Internals.write(proxy, field, Internals.read(cache, field)));
    proxy.setCallback(
        0,
        (MethodInterceptor)
            (self, method, arguments, unused) -> handler.invoke(self, method, arguments));
    return (Cache) proxy;
  }

  /** Only a class that the application cannot name is certain never to be cast to. */
  private static Cache forFinalClass(Class<?> type, InvocationHandler handler) {
    if (!Proxy.isProxyClass(type)) {
      throw new Refusal(type.getName() + " is a final class, so its lookups cannot be counted.");
    }
    return (Cache) Proxy.newProxyInstance(type.getClassLoader(), type.getInterfaces(), handler);
  }
}
