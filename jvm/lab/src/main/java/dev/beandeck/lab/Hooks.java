package dev.beandeck.lab;

import dev.beandeck.lab.beans.LabBeans;
import dev.beandeck.lab.market.Market;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.eclipse.persistence.sessions.server.ServerSession;

/** What a test can make the application do. Each hook takes a form and answers JSON. */
public final class Hooks {
  public record Answer(int status, String body) {}

  private final Host host;
  private final Database database;
  private final Entities entities;
  private final Optional<Market> market =
      Optional.ofNullable(System.getProperty("lab.market.url")).map(Market::new);
  private final Holds connections = new Holds();
  private final Holds locks = new Holds();
  private final String deployment = UUID.randomUUID().toString();

  public Hooks(Host host) throws SQLException, IOException {
    this.host = host;
    database = new Database(host);
    entities = new Entities(host, database);
    database.createUnlessPresent();
  }

  public Answer answer(String hook, byte[] form) {
    try {
      return new Answer(200, Json.of(run(hook, parse(new String(form, StandardCharsets.UTF_8)))));
    } catch (Exception failure) {
      return new Answer(500, Json.of(failure.toString()));
    }
  }

  private Object run(String hook, Map<String, String> form) throws Exception {
    if (hook.startsWith("market-")) {
      return market.orElseThrow().run(hook, form);
    }
    String unit = form.getOrDefault("unit", "lab");
    String entity = form.get("entity");
    String id = form.get("id");
    return switch (hook) {
      case "deployment" -> deployment;
      case "find" -> entities.find(unit, entity, id);
      case "load-all" -> entities.loadAll(unit, entity);
      case "named-query" -> entities.allCountries();
      case "deposit" -> entities.deposit(Long.parseLong(id), Long.parseLong(form.get("amount")));
      case "fail-optimistic-lock" -> entities.failOptimisticLock(Long.parseLong(id));
      case "sql" -> database.run(form.get("sql"));
      case "hold-connections" ->
          holdConnections(form.get("pool"), Integer.parseInt(form.get("count")));
      case "connections" -> connections.status();
      case "release-connections" -> connections.release();
      case "hold-lock" -> holdLock(entity, id);
      case "release-lock" -> locks.release();
      case "register-mbeans" -> LabBeans.register(Integer.parseInt(form.get("count")));
      default -> throw new IllegalArgumentException("There is no hook " + hook);
    };
  }

  private Object holdConnections(String pool, int count) throws InterruptedException {
    Callable<AutoCloseable> lender = host.lender(pool);
    for (int borrower = 1; borrower <= count; borrower++) {
      connections.take("lab-borrower-" + borrower, lender);
    }
    return connections.status();
  }

  private Object holdLock(String entity, String id) throws Exception {
    ServerSession session = host.unit("lab").unwrap(ServerSession.class);
    Object key = session.getId(entities.find("lab", entity, id));
    Class<?> type = entities.classOf("lab", entity);
    locks.take(
        "lab-lock-holder",
        () -> {
          CacheKey lock =
              session
                  .getIdentityMapAccessorInstance()
                  .acquireLock(key, type, session.getDescriptor(type), false);
          return lock::release;
        });
    locks.take(
        "lab-lock-waiter",
        () -> {
          entities.refresh(entity, id);
          return () -> {};
        });
    return locks.status();
  }

  private static Map<String, String> parse(String form) {
    return Arrays.stream(form.split("&", -1))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .collect(
            Collectors.toMap(
                pair -> pair[0], pair -> URLDecoder.decode(pair[1], StandardCharsets.UTF_8)));
  }
}
