package dev.beandeck.bench.wide;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import jakarta.persistence.metamodel.EntityType;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/** Serves skewed traffic on however many entities the unit {@code wide} has been generated with. */
public final class WideApplication {
  private static final int ROWS = 200;
  private static final int TICKS_A_SECOND = 10;
  private static final int REQUESTS_FOR_EACH_WRITE = 50;

  private final EntityManagerFactory unit = Persistence.createEntityManagerFactory("wide");
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<EntityType<?>> entities =
      unit.getMetamodel().getEntities().stream()
          .sorted(Comparator.comparing(EntityType::getName))
          .toList();

  private WideApplication() {}

  public static void main(String[] args) throws InterruptedException {
    var application = new WideApplication();
    application.fill();
    System.out.println("The wide application is ready.");
    int requestsEachTick = Integer.getInteger("wide.rate") / TICKS_A_SECOND;
    while (true) {
      for (int request = 0; request < requestsEachTick; request++) {
        application.serve();
      }
      Thread.sleep(1000 / TICKS_A_SECOND);
    }
  }

  private void fill() {
    String insert =
        "INSERT INTO %s (id, version, label, amount)"
            + " SELECT x, 1, 'Row ' || x, 0 FROM SYSTEM_RANGE(1, %d)";
    unit.runInTransaction(
        manager -> {
          for (EntityType<?> entity : entities) {
            manager.createNativeQuery(insert.formatted(entity.getName(), ROWS)).executeUpdate();
          }
        });
  }

  private void serve() {
    Class<?> entity = entities.get(skewedBelow(entities.size())).getJavaType();
    try (EntityManager manager = unit.createEntityManager()) {
      var row = (WideRow) manager.find(entity, 1L + skewedBelow(ROWS));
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
