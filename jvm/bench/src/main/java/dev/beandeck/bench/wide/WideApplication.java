package dev.beandeck.bench.wide;

import dev.beandeck.bench.fresh.SteadyWrites;
import jakarta.persistence.EntityManager;
import java.sql.SQLException;
import java.util.SplittableRandom;

/** Serves steady, skewed traffic on its main thread, for a console to watch. */
public final class WideApplication {
  private static final int TICKS_A_SECOND = 50;
  private static final int REQUESTS_FOR_EACH_WRITE = 50;

  private final WideUnit unit = WideUnit.openAndFill();
  private final SplittableRandom random = new SplittableRandom(1);

  private WideApplication() {}

  public static void main(String[] args) throws InterruptedException, SQLException {
    var application = new WideApplication();
    if (Integer.getInteger("wide.commits", 0) > 0) {
      SteadyWrites.start(Integer.getInteger("wide.commits"));
    }
    System.out.println("The wide application is ready.");
    long rate = Long.getLong("wide.rate");
    long served = 0;
    for (long tick = 1; ; tick++) {
      for (; served < tick * rate / TICKS_A_SECOND; served++) {
        application.serve();
      }
      Thread.sleep(1000 / TICKS_A_SECOND);
    }
  }

  private void serve() {
    Class<?> entity = unit.entities().get(skewedBelow(unit.entities().size()));
    try (EntityManager manager = unit.factory().createEntityManager()) {
      var row = (WideRow) manager.find(entity, 1L + skewedBelow(WideUnit.ROWS));
      if (random.nextInt(REQUESTS_FOR_EACH_WRITE) == 0) {
        manager.getTransaction().begin();
        row.amount++;
        manager.getTransaction().commit();
      }
    }
  }

  /** The first tenth gets nearly half, and the last a third of an even share. */
  private int skewedBelow(int bound) {
    return (int) (bound * Math.pow(random.nextDouble(), 3));
  }
}
