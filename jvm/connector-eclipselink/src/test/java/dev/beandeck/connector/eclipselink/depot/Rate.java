package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedNativeQuery;
import jakarta.persistence.QueryHint;
import java.math.BigDecimal;

/** Has a decimal for an id. */
@Entity
@NamedNativeQuery(
    name = "Rate.count",
    query = "select count(*) from rate",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
public class Rate {
  @Id
  @Column(precision = 10, scale = 2)
  public BigDecimal amount;

  public String label;
}
