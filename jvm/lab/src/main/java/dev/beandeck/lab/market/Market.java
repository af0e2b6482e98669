package dev.beandeck.lab.market;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The unit with change notification. A test brings the database and its tables. */
public final class Market {
  private final EntityManagerFactory unit;

  public Market(String url) {
    String method = System.getProperty("lab.market.method", "triggers");
    Map<String, String> properties = new HashMap<>(Map.of("jakarta.persistence.jdbc.url", url));
    for (String name : List.of("user", "password")) {
      properties.put(
          "jakarta.persistence.jdbc." + name, System.getProperty("lab.market." + name, ""));
    }
    if (method.equals("triggers")) {
      properties.put(
          "eclipselink.cache.database-event-listener",
          "dev.beandeck.connector.eclipselink.PostgresEventListener");
    } else {
      properties.put("beandeck.notifications", method);
    }
    unit = Persistence.createEntityManagerFactory("market", properties);
    unit.createEntityManager().close();
  }

  public Object run(String hook, Map<String, String> form) throws SQLException {
    EntityManager manager = unit.createEntityManager();
    try {
      return switch (hook) {
        case "market-view" -> view(manager, form.get("entity"), form.get("ids"));
        case "market-query" -> itemsInStoreNamed(manager, form.get("name"));
        case "market-total" -> manager.createNamedQuery("Item.total").getSingleResult();
        case "market-load" ->
            manager.createNativeQuery(form.get("sql"), Tag.class).getResultList().size();
        case "market-write" -> write(manager, form);
        case "market-spoil" -> spoil(manager, form.get("code"));
        case "market-interrupt" -> interrupt(form.get("thread"));
        default -> throw new IllegalArgumentException("There is no hook " + hook);
      };
    } finally {
      manager.close();
    }
  }

  /** The ids come with a tab between them. */
  private static Object view(EntityManager manager, String entity, String ids) {
    Map<String, Object> views = new LinkedHashMap<>();
    for (String id : ids.split("\t", -1)) {
      Viewable found = find(manager, entity, id);
      views.put(id, found == null ? null : found.view());
    }
    return views;
  }

  private static Viewable find(EntityManager manager, String entity, String id) {
    Class<?> type =
        manager.getMetamodel().getEntities().stream()
            .filter(candidate -> candidate.getName().equals(entity))
            .findAny()
            .orElseThrow()
            .getJavaType();
    Object key =
        type == Tag.class ? id : type == Slot.class ? Slot.Key.parse(id) : Long.valueOf(id);
    return (Viewable) manager.find(type, key);
  }

  private static Object itemsInStoreNamed(EntityManager manager, String name) {
    return manager
        .createNamedQuery("Item.inStoreNamed", Item.class)
        .setParameter("name", name)
        .getResultList()
        .stream()
        .map(item -> item.id)
        .toList();
  }

  /** One transaction, with those of its steps that the form names. */
  private static Object write(EntityManager manager, Map<String, String> form) throws SQLException {
    manager.getTransaction().begin();
    try {
      if (form.containsKey("renameItem")) {
        manager.find(Item.class, Long.valueOf(form.get("renameItem"))).name = form.get("name");
      }
      if (form.containsKey("renameStore")) {
        manager.find(Store.class, Long.valueOf(form.get("renameStore"))).name = form.get("name");
      }
      if (form.containsKey("removeTag")) {
        manager.remove(manager.find(Tag.class, form.get("removeTag")));
      }
      manager.flush();
      if (form.containsKey("jpql")) {
        manager.createQuery(form.get("jpql")).executeUpdate();
      }
      if (form.containsKey("sql")) {
        try (var statement = manager.unwrap(Connection.class).createStatement()) {
          statement.execute(form.get("sql"));
        }
      }
      if (!form.containsKey("rollBack")) {
        manager.getTransaction().commit();
      }
      return true;
    } finally {
      if (manager.getTransaction().isActive()) {
        manager.getTransaction().rollback();
      }
    }
  }

  /**
   * Changes the shared cache's own object, as careless code does with the result of a read-only
   * query.
   */
  private static Object spoil(EntityManager manager, String code) {
    manager.find(Tag.class, code, Map.of("eclipselink.read-only", "true")).name = "spoiled";
    return true;
  }

  private static Object interrupt(String name) {
    List<Thread> threads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().equals(name))
            .toList();
    threads.forEach(Thread::interrupt);
    return threads.size();
  }
}
