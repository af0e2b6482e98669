package dev.beandeck.connector.eclipselink.profiler;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.SessionProfiler;
import org.eclipse.persistence.tools.profiler.PerformanceProfiler;

/**
 * EclipseLink's {@link PerformanceProfiler} is meant for one thread, and remembers every query.
 * Shared by a live application it would mix up requests and fill the heap, so each thread gets one
 * of its own, which forgets a query once it has logged it.
 */
final class ProfilerPerThread implements InvocationHandler {

  private final Session session;
  private final Map<Thread, PerformanceProfiler> profilers =
      Collections.synchronizedMap(new WeakHashMap<>());

  private ProfilerPerThread(Session session) {
    this.session = session;
  }

  static SessionProfiler on(Session session) {
    return ProfilerProxies.of(new ProfilerPerThread(session));
  }

  static boolean isBehind(SessionProfiler profiler) {
    return Proxy.isProxyClass(profiler.getClass())
        && Proxy.getInvocationHandler(profiler) instanceof ProfilerPerThread;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) {
    PerformanceProfiler profiler =
        profilers.computeIfAbsent(Thread.currentThread(), unused -> newProfiler());
    try {
      return ProfilerProxies.forward(profiler, method, arguments);
    } finally {
      profiler.getProfiles().clear();
    }
  }

  private PerformanceProfiler newProfiler() {
    var profiler = new PerformanceProfiler();
    profiler.setSession(session);
    return profiler;
  }
}
