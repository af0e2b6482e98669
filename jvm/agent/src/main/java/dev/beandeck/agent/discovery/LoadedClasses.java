package dev.beandeck.agent.discovery;

import java.lang.instrument.Instrumentation;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Finds classes of certain names in every class loader, without loading or initializing any. */
final class LoadedClasses {

  /** So that one scan iterates over the classes once, however many it loads itself. */
  private static final long FRESH_FOR_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final ClassLoadingMXBean counter = ManagementFactory.getClassLoadingMXBean();
  private final Map<String, List<WeakReference<Class<?>>>> byName = new HashMap<>();
  private final Instrumentation instrumentation;
  private final JdkInternals internals;
  private long countAtWalk;
  private long walkedAtNanos = System.nanoTime() - FRESH_FOR_NANOS;

  LoadedClasses(Instrumentation instrumentation, JdkInternals internals, List<String> names) {
    this.instrumentation = instrumentation;
    this.internals = internals;
    names.forEach(name -> byName.put(name, new ArrayList<>()));
  }

  /** Spring loads many classes only to test for them. Those in use have been initialized too. */
  synchronized List<Class<?>> named(String name) {
    walkIfChanged();
    List<Class<?>> classes = new ArrayList<>();
    for (WeakReference<Class<?>> reference : byName.get(name)) {
      Class<?> type = reference.get();
      if (type != null && internals.isInitialized(type)) {
        classes.add(type);
      }
    }
    return classes;
  }

  private void walkIfChanged() {
    long count = counter.getTotalLoadedClassCount();
    if (count == countAtWalk || System.nanoTime() - walkedAtNanos < FRESH_FOR_NANOS) {
      return;
    }
    byName.values().forEach(List::clear);
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      List<WeakReference<Class<?>>> found = byName.get(type.getName());
      if (found != null) {
        found.add(new WeakReference<>(type));
      }
    }
    countAtWalk = count;
    walkedAtNanos = System.nanoTime();
  }
}
