package dev.beandeck.bench.wide;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import jakarta.persistence.metamodel.EntityType;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The unit {@code wide}, with however many entities it has been generated with. */
public record WideUnit(EntityManagerFactory factory, List<Class<?>> entities) {
  /** The ids of each entity run from 1 to this. */
  public static final int ROWS = 200;

  private static final String INSERT =
      "INSERT INTO %s (id, version, label, amount)"
          + " SELECT x, 1, 'Row ' || x, 0 FROM GENERATE_SERIES(1, %d) x";

  /** On the database that {@code WIDE_DATABASE_URL} names, or else on H2 in memory. */
  public static WideUnit openAndFill() {
    String url = System.getenv("WIDE_DATABASE_URL");
    EntityManagerFactory factory =
        Persistence.createEntityManagerFactory(
            "wide", url == null ? Map.of() : Map.of("jakarta.persistence.jdbc.url", url));
    List<Class<?>> entities =
        factory.getMetamodel().getEntities().stream()
            .sorted(Comparator.comparing(EntityType::getName))
            .<Class<?>>map(EntityType::getJavaType)
            .toList();
    factory.runInTransaction(
        manager -> {
          for (Class<?> entity : entities) {
            manager
                .createNativeQuery(INSERT.formatted(entity.getSimpleName(), ROWS))
                .executeUpdate();
          }
        });
    return new WideUnit(factory, entities);
  }
}
