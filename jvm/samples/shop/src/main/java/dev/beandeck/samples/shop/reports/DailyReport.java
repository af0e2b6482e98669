package dev.beandeck.samples.shop.reports;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.math.BigDecimal;

/** The sales of one day of the month. It is not cached, so every read takes a connection. */
@Entity
@Table(name = "daily_report")
@Cacheable(false)
public class DailyReport {

  @Id long id;
  int orders;
  BigDecimal revenue;

  record View(long id, int orders, BigDecimal revenue) {}

  View view() {
    return new View(id, orders, revenue);
  }
}
