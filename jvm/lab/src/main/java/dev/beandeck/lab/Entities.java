package dev.beandeck.lab;

import dev.beandeck.lab.model.Account;
import dev.beandeck.lab.model.Parcel;
import dev.beandeck.lab.model.Seat;
import jakarta.persistence.EntityManager;
import java.util.Map;
import java.util.UUID;

/** Uses the units as an application would, with a new persistence context each time. */
final class Entities {
  private final Host host;
  private final Database database;

  Entities(Host host, Database database) {
    this.host = host;
    this.database = database;
  }

  Object find(String unit, String entity, String id) throws Exception {
    return using(unit, manager -> manager.find(classOf(unit, entity), idOf(entity, id)));
  }

  /** Reads the row again, for which it needs the cache's lock on the entity. */
  Object refresh(String entity, String id) throws Exception {
    return using(
        "lab",
        manager ->
            manager.find(
                classOf("lab", entity), idOf(entity, id), Map.of("eclipselink.refresh", "true")));
  }

  Object loadAll(String unit, String entity) throws Exception {
    return using(
        unit,
        manager -> manager.createQuery("select e from " + entity + " e").getResultList().size());
  }

  Object allCountries() throws Exception {
    return using("lab", manager -> manager.createNamedQuery("Country.all").getResultList());
  }

  Object deposit(long id, long amount) throws Exception {
    return using(
        "lab",
        manager -> {
          host.inTransaction(manager, () -> manager.find(Account.class, id).deposit(amount));
          return manager.find(Account.class, id);
        });
  }

  Object failOptimisticLock(long id) throws Exception {
    find("lab", "Account", String.valueOf(id));
    database.run("update account set version = version + 1 where id = " + id);
    try {
      deposit(id, 1);
    } catch (Exception failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause.getClass().getSimpleName().equals("OptimisticLockException")) {
          return true;
        }
      }
      throw failure;
    }
    throw new IllegalStateException(
        "The write succeeded, so the account was not read from the cache");
  }

  Class<?> classOf(String unit, String entity) {
    return host.unit(unit).getMetamodel().getEntities().stream()
        .filter(type -> type.getName().equals(entity))
        .findAny()
        .orElseThrow(() -> new IllegalArgumentException(unit + " has no entity " + entity))
        .getJavaType();
  }

  /** The two parts of a composite id come with a comma between them. */
  private static Object idOf(String entity, String id) {
    String[] parts = id.split(",", -1);
    return switch (entity) {
      case "Country" -> id;
      case "Device" -> UUID.fromString(id);
      case "Seat" -> new Seat.Key(parts[0], Integer.parseInt(parts[1]));
      case "Parcel" -> new Parcel.Key(parts[0], Integer.parseInt(parts[1]));
      default -> Long.valueOf(id);
    };
  }

  private Object using(String unit, Work work) throws Exception {
    EntityManager manager = host.unit(unit).createEntityManager();
    try {
      return work.with(manager);
    } finally {
      manager.close();
    }
  }

  private interface Work {
    Object with(EntityManager manager) throws Exception;
  }
}
