package dev.beandeck.bench.find;

import dev.beandeck.bench.wide.WideUnit;
import jakarta.persistence.EntityManager;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.annotations.Cache;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The least that a request can do: open an entity manager, find one cached entity, and close it.
 */
@State(Scope.Thread)
public class CachedFind {
  /** Well within what a cache of the default type and size retains. */
  static final int IDS = 50;

  static final WideUnit UNIT = WideUnit.openAndFill();

  /** Those with a setting of their own are too small for the ids. */
  static final List<Class<?>> ENTITIES =
      UNIT.entities().stream().filter(entity -> !entity.isAnnotationPresent(Cache.class)).toList();

  /** JMH measures elapsed time, which on a shared machine is mostly other people's. */
  static final LongAdder CPU_NANOS = new LongAdder();

  static final LongAdder FINDS = new LongAdder();

  private static final int DRAWS = 1 << 16;

  /** How many entities share the finds. */
  @Param("1")
  public int entities;

  private final Class<?>[] types = new Class<?>[DRAWS];
  private final Long[] ids = new Long[DRAWS];
  private int finds;
  private long cpuAtStart;

  @Setup(Level.Iteration)
  public void begin() {
    var random = new SplittableRandom();
    for (int draw = 0; draw < DRAWS; draw++) {
      types[draw] = ENTITIES.get(random.nextInt(entities));
      ids[draw] = random.nextLong(1, IDS + 1);
    }
    finds = 0;
    cpuAtStart = cpuNanos();
  }

  @TearDown(Level.Iteration)
  public void end() {
    CPU_NANOS.add(cpuNanos() - cpuAtStart);
    FINDS.add(finds);
  }

  @Benchmark
  public Object find() {
    int draw = finds++ & (DRAWS - 1);
    try (EntityManager manager = UNIT.factory().createEntityManager()) {
      return manager.find(types[draw], ids[draw]);
    }
  }

  private static long cpuNanos() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
