package dev.beandeck.samples.shop.orders;

import java.util.concurrent.TimeUnit;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Keeps only the latest orders, so that the demo can run for weeks. */
@Component
class OrderRetention {

  private static final int KEPT = 1_000;

  private final JdbcClient database;

  OrderRetention(JdbcClient database) {
    this.database = database;
  }

  @Scheduled(initialDelay = 30, fixedDelay = 30, timeUnit = TimeUnit.SECONDS)
  void deleteOldOrders() {
    database
        .sql("delete from orders where id <= (select max(id) from orders) - ?")
        .param(KEPT)
        .update();
  }
}
