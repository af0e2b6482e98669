package dev.beandeck.lab;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads that each take something, waiting if they must, and keep it until released. */
final class Holds {
  private final AtomicInteger held = new AtomicInteger();
  private final List<Thread> threads = new ArrayList<>();
  private CountDownLatch released = new CountDownLatch(1);

  /** Returns once the thread has what it asked for, or is waiting for it. */
  synchronized void take(String threadName, Callable<AutoCloseable> lender)
      throws InterruptedException {
    CountDownLatch until = released;
    Thread thread = new Thread(() -> hold(lender, until), threadName);
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
    while (!hasStopped(thread)) {
      Thread.sleep(5);
    }
  }

  synchronized Map<String, Long> status() {
    long alive = threads.stream().filter(Thread::isAlive).count();
    long holding = held.get();
    return Map.of("held", holding, "waiting", alive - holding);
  }

  synchronized Map<String, Long> release() throws InterruptedException {
    released.countDown();
    released = new CountDownLatch(1);
    for (Thread thread : threads) {
      thread.join();
    }
    threads.clear();
    return status();
  }

  /** EclipseLink waits for a cache lock by spinning, so such a waiter stays runnable. */
  private static boolean hasStopped(Thread thread) {
    String stack = Arrays.toString(thread.getStackTrace());
    Thread.State state = thread.getState();
    return (state != Thread.State.RUNNABLE && state != Thread.State.BLOCKED)
        || (stack.contains("ConcurrencyManager.acquire") && stack.contains("ObjectBuilder"));
  }

  private void hold(Callable<AutoCloseable> lender, CountDownLatch until) {
    try {
      AutoCloseable loan = lender.call();
      held.incrementAndGet();
      try {
        until.await();
      } finally {
        held.decrementAndGet();
        loan.close();
      }
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }
}
