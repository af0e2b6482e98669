package dev.beandeck.connector.caches.spring;

import dev.beandeck.connector.caches.application.LookupRecorder;
import dev.beandeck.connector.caches.store.Store;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.springframework.cache.Cache;

/**
 * Stands in front of a Spring cache and tells a recorder what is done with it. The application gets
 * the answers and the exceptions of the cache itself.
 */
final class CountingCache {

  /** The methods of Spring's {@code Cache} that matter here. */
  private enum Call {
    GET,
    GET_AS_TYPE,
    GET_OR_LOAD,
    RETRIEVE,
    RETRIEVE_OR_LOAD,
    PUT,
    EVICT,
    CLEAR,
    EQUALS,
    OTHER
  }

  private static final Map<String, Call> BY_SIGNATURE =
      Map.ofEntries(
          Map.entry("get[Object]", Call.GET),
          Map.entry("get[Object, Class]", Call.GET_AS_TYPE),
          Map.entry("get[Object, Callable]", Call.GET_OR_LOAD),
          Map.entry("retrieve[Object]", Call.RETRIEVE),
          Map.entry("retrieve[Object, Supplier]", Call.RETRIEVE_OR_LOAD),
          Map.entry("put[Object, Object]", Call.PUT),
          Map.entry("putIfAbsent[Object, Object]", Call.PUT),
          Map.entry("evict[Object]", Call.EVICT),
          Map.entry("evictIfPresent[Object]", Call.EVICT),
          Map.entry("clear[]", Call.CLEAR),
          Map.entry("invalidate[]", Call.CLEAR),
          Map.entry("equals[Object]", Call.EQUALS));

  private final Map<Method, Call> calls = new ConcurrentHashMap<>();
  private final Cache cache;
  private final Store store;
  private final boolean loadsItself;
  private final LookupRecorder recorder;

  /** Nearly every call is this one, so once it is known it is spared the map and the reflection. */
  private volatile Method plainGet;

  private CountingCache(Cache cache, Store store, LookupRecorder recorder) {
    this.cache = cache;
    this.store = store;
    this.loadsItself = store.loadsItself();
    this.recorder = recorder;
  }

  /** The result has the cache's own class, because applications cast caches. */
  static Cache around(Cache cache, Store store, LookupRecorder recorder) {
    return Subclasses.forwarding(
        cache, CountingCache::isCounted, new CountingCache(cache, store, recorder)::intercept);
  }

  private Object intercept(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (isSame(method, plainGet)) {
      Object found = cache.get(arguments[0]);
      record(arguments[0], found);
      return found;
    }
    Call call = calls.get(method);
    if (call == null) {
      method.setAccessible(true);
      call = callOf(method);
      calls.put(method, call);
      if (call == Call.GET && !loadsItself) {
        plainGet = method;
      }
    }
    return switch (call) {
      case GET, GET_AS_TYPE, RETRIEVE ->
          loadsItself ? lookUpInLoadingCache(method, arguments) : lookUp(call, method, arguments);
      case GET_OR_LOAD -> getOrLoad(arguments[0], (Callable<?>) arguments[1]);
      case RETRIEVE_OR_LOAD -> retrieveOrLoad(arguments[0], (Supplier<?>) arguments[1]);
      case PUT -> then(forward(method, arguments), () -> recorder.stored(arguments[0]));
      case EVICT -> then(forward(method, arguments), () -> recorder.removed(arguments[0]));
      case CLEAR -> then(forward(method, arguments), recorder::cleared);
      case EQUALS ->
          proxy.getClass().isInstance(arguments[0])
              ? isSame(proxy, arguments[0])
              : cache.equals(arguments[0]);
      case OTHER -> forward(method, arguments);
    };
  }

  private Object lookUp(Call call, Method method, Object[] arguments) throws Throwable {
    Object key = arguments[0];
    Object found = forward(method, arguments);
    if (call == Call.RETRIEVE && found instanceof CompletableFuture<?> answer) {
      // A remote cache answers a miss with a future of null. The application hears of it only after
      // the recorder, or it might store the value first.
      return answer.isDone() && answer.isCompletedExceptionally()
          ? answer
          : answer.thenApply(value -> then(value, () -> record(key, value)));
    }
    record(key, found);
    return found;
  }

  private void record(Object key, Object found) {
    if (found == null) {
      recorder.missed(key);
    } else {
      recorder.hit(key);
    }
  }

  private Object lookUpInLoadingCache(Method method, Object[] arguments) throws Throwable {
    Object key = arguments[0];
    if (key == null || store.peek(key) != null) {
      return then(forward(method, arguments), () -> recorder.hit(key));
    }
    long start = System.nanoTime();
    return then(forward(method, arguments), () -> recorder.loadedSince(key, start));
  }

  /** What {@code sync = true} calls. A caller that waits for another's load has a hit. */
  private Object getOrLoad(Object key, Callable<?> loader) {
    var load = new Load(key, loader);
    Object value = cache.get(key, load);
    if (!load.ran) {
      recorder.hit(key);
    }
    return value;
  }

  @SuppressWarnings({"unchecked", "FutureReturnValueIgnored"})
  private Object retrieveOrLoad(Object key, Supplier<?> loader) {
    var load = new Load(key, loader::get);
    CompletableFuture<Object> answer =
        cache.retrieve(
            key,
            () -> {
              load.begin();
              var loading = (CompletableFuture<Object>) loader.get();
              loading.thenRun(() -> recorder.stored(key));
              return loading;
            });
    // A remote cache calls the loader later, so only the end tells a hit from a miss.
    answer.thenRun(
        () -> {
          if (!load.ran) {
            recorder.hit(key);
          }
        });
    return answer;
  }

  private Object forward(Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(cache, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private static Object then(Object result, Runnable recording) {
    recording.run();
    return result;
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean isSame(Object one, Object other) {
    return one == other;
  }

  private static boolean isCounted(Method method) {
    return callOf(method) != Call.OTHER;
  }

  private static Call callOf(Method method) {
    List<String> parameters =
        Arrays.stream(method.getParameterTypes()).map(Class::getSimpleName).toList();
    return BY_SIGNATURE.getOrDefault(method.getName() + parameters, Call.OTHER);
  }

  /** The application's loader, which runs only on a miss. */
  private final class Load implements Callable<Object> {

    private final Object key;
    private final Callable<?> loader;
    private volatile boolean ran;

    Load(Object key, Callable<?> loader) {
      this.key = key;
      this.loader = loader;
    }

    void begin() {
      ran = true;
      recorder.missed(key);
    }

    @Override
    public Object call() throws Exception {
      begin();
      return then(loader.call(), () -> recorder.stored(key));
    }

    /** A cache's exception quotes it. */
    @Override
    public String toString() {
      return loader.toString();
    }
  }
}
