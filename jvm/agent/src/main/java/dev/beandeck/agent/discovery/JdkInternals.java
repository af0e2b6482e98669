package dev.beandeck.agent.discovery;

import dev.beandeck.connector.discovery.JavaVersion;
import dev.beandeck.connector.discovery.Threads;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;

/**
 * Reads two kinds of private JDK state, which are opened only to the agent's own class loader. On a
 * JDK where they have moved, every class counts as initialized and no task is found.
 */
final class JdkInternals {

  private static final String WORKER = "java.util.concurrent.ThreadPoolExecutor$Worker";

  /** Copying a queue holds its lock, so an executor that is this busy is left alone. */
  private static final int MAX_QUEUE_SIZE = 10_000;

  private Object unsafe;
  private Method shouldBeInitialized;

  JdkInternals(Instrumentation instrumentation) {
    try {
      if (JavaVersion.release() > 8) {
        open(instrumentation, "java.lang", "java.util.concurrent", "jdk.internal.misc");
      }
      Class<?> type =
          Class.forName(JavaVersion.release() > 8 ? "jdk.internal.misc.Unsafe" : "sun.misc.Unsafe");
      unsafe = Reflection.field(type, "theUnsafe", null);
      shouldBeInitialized = type.getMethod("shouldBeInitialized", Class.class);
    } catch (ReflectiveOperationException | RuntimeException moved) {
      shouldBeInitialized = null;
    }
  }

  boolean isInitialized(Class<?> type) {
    try {
      return shouldBeInitialized == null || !(Boolean) shouldBeInitialized.invoke(unsafe, type);
    } catch (ReflectiveOperationException moved) {
      return true;
    }
  }

  /** In the order in which their executors' threads were started. */
  List<Object> scheduledTasks() {
    List<Thread> threads = new ArrayList<>(Threads.all());
    threads.sort(Comparator.comparingLong(Thread::getId));
    Set<ScheduledThreadPoolExecutor> executors = new LinkedHashSet<>();
    List<Object> tasks = new ArrayList<>();
    try {
      for (Thread thread : threads) {
        Object executor = executorOf(thread);
        if (executor instanceof ScheduledThreadPoolExecutor) {
          executors.add((ScheduledThreadPoolExecutor) executor);
        }
      }
      for (ScheduledThreadPoolExecutor executor : executors) {
        if (executor.getQueue().size() <= MAX_QUEUE_SIZE) {
          addTasks(executor, tasks);
        }
      }
    } catch (ReflectiveOperationException | RuntimeException moved) {
      // The HikariCP integration names any pool that it cannot reach because of this.
    }
    return tasks;
  }

  private static Object executorOf(Thread thread) throws ReflectiveOperationException {
    Object work;
    if (JavaVersion.release() < 19) {
      work = Reflection.field(Thread.class, "target", thread);
    } else {
      Object holder = Reflection.field(Thread.class, "holder", thread);
      work = holder == null ? null : Reflection.field(holder, "task");
    }
    return work != null && work.getClass().getName().equals(WORKER)
        ? Reflection.field(work, "this$0")
        : null;
  }

  private static void addTasks(ScheduledThreadPoolExecutor executor, List<Object> tasks)
      throws ReflectiveOperationException {
    for (Runnable future : executor.getQueue()) {
      Object callable =
          future instanceof FutureTask
              ? Reflection.field(FutureTask.class, "callable", future)
              : null;
      if (callable != null
          && callable.getClass().getName().endsWith(".Executors$RunnableAdapter")) {
        tasks.add(Reflection.field(callable, "task"));
      }
    }
  }

  /** By reflection, as this class is compiled for Java 8, which has no modules. */
  private static void open(Instrumentation instrumentation, String... packages)
      throws ReflectiveOperationException {
    Method moduleOf = Class.class.getMethod("getModule");
    Map<String, Set<Object>> opens = new HashMap<>();
    for (String name : packages) {
      opens.put(name, Collections.singleton(moduleOf.invoke(JdkInternals.class)));
    }
    Instrumentation.class
        .getMethod(
            "redefineModule",
            moduleOf.getReturnType(),
            Set.class,
            Map.class,
            Map.class,
            Set.class,
            Map.class)
        .invoke(
            instrumentation,
            moduleOf.invoke(Object.class),
            Collections.emptySet(),
            Collections.emptyMap(),
            opens,
            Collections.emptySet(),
            Collections.emptyMap());
  }
}
