package dev.beandeck.connector.oauth.accounts;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Table;
import dev.beandeck.connector.oauth.support.Proxies;
import java.lang.System.Logger.Level;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import org.aopalliance.intercept.MethodInvocation;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;

/** Times the lookups of every {@code UserDetailsService} bean. */
public final class UserDetailsPostProcessor implements BeanPostProcessor {
  private static final System.Logger LOG =
      System.getLogger(UserDetailsPostProcessor.class.getName());

  private record Directory(
      String name, LongAdder lookups, LongAdder unknown, LongAdder failures, LongAdder nanos) {}

  private static final Table<Directory> TABLE =
      new Table<Directory>()
          .column("name", Directory::name)
          .column("lookups", directory -> directory.lookups().sum())
          .column("unknownUsers", directory -> directory.unknown().sum())
          .column("failures", directory -> directory.failures().sum())
          .column("totalMs", directory -> directory.nanos().sum() / 1e6);

  private final List<Directory> directories = new CopyOnWriteArrayList<>();

  public JsonObject table() {
    return TABLE.of(directories);
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof UserDetailsService)) {
      return bean;
    }
    // A proxy cannot be used where such a bean is injected by its class.
    if (Modifier.isFinal(bean.getClass().getModifiers())
        && !bean.getClass().isHidden()
        && !Proxy.isProxyClass(bean.getClass())) {
      LOG.log(Level.INFO, "Lookups in {0} are not timed, because its class is final.", name);
      return bean;
    }
    var directory =
        new Directory(name, new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder());
    directories.add(directory);
    return Proxies.around(
        bean,
        call ->
            call.getMethod().getName().equals("loadUserByUsername")
                ? timed(call, directory)
                : call.proceed());
  }

  private static Object timed(MethodInvocation call, Directory directory) throws Throwable {
    long start = System.nanoTime();
    try {
      return call.proceed();
    } catch (RuntimeException failure) {
      (failure instanceof UsernameNotFoundException ? directory.unknown() : directory.failures())
          .increment();
      throw failure;
    } finally {
      directory.nanos().add(System.nanoTime() - start);
      directory.lookups().increment();
    }
  }
}
