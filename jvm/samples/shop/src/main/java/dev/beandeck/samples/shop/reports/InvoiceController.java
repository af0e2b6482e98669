package dev.beandeck.samples.shop.reports;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Two mistakes that applications make with a pool, for the console to find. */
@RestController
class InvoiceController {

  private static final int MAX_SECONDS = 25;

  record Account(String customer, long orders) {}

  private record Customer(long id, String name) {}

  private final DataSource pool;
  private final JdbcClient jdbc;

  InvoiceController(DataSource pool) {
    this.pool = pool;
    this.jdbc = JdbcClient.create(pool);
  }

  /** Keeps its connection, in a transaction, while it waits for a slow printer. */
  @PostMapping("/invoices/print")
  Map<String, Long> print(@RequestParam(defaultValue = "20") int seconds)
      throws SQLException, InterruptedException {
    try (Connection connection = pool.getConnection();
        PreparedStatement count =
            connection.prepareStatement("select count(*) from orders where quantity > 0")) {
      connection.setAutoCommit(false);
      try (ResultSet orders = count.executeQuery()) {
        orders.next();
        TimeUnit.SECONDS.sleep(Math.min(seconds, MAX_SECONDS));
        return Map.of("printed", orders.getLong(1));
      }
    }
  }

  /** One query for the customers, and then one more for each of them. */
  @GetMapping("/invoices/accounts")
  Map<String, List<Account>> accounts() {
    List<Account> accounts = new ArrayList<>();
    for (Customer customer :
        jdbc.sql("select id, name from customer order by id limit 40")
            .query(Customer.class)
            .list()) {
      long orders =
          jdbc.sql("select count(*) from orders where customer_id = ?")
              .param(customer.id())
              .query(Long.class)
              .single();
      accounts.add(new Account(customer.name(), orders));
    }
    return Map.of("accounts", accounts);
  }
}
