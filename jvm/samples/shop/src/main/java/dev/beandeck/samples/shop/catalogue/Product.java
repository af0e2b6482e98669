package dev.beandeck.samples.shop.catalogue;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedNativeQuery;
import jakarta.persistence.QueryHint;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import org.eclipse.persistence.annotations.Cache;

/** Kept fresh by change notification, whoever writes to its table. */
@Entity
@Table(name = "product")
@Cache(size = 500)
@NamedNativeQuery(
    name = Product.IS_LISTED,
    query = "select id from product where id = ?1",
    hints = {
      @QueryHint(name = "eclipselink.query-results-cache", value = "true"),
      @QueryHint(name = "eclipselink.query-results-cache.size", value = "500"),
      @QueryHint(name = "eclipselink.query-results-cache.expiry", value = "300000")
    })
public class Product {

  /** Asked for every review, and so answered from a results cache for five minutes. */
  static final String IS_LISTED = "Product.isListed";

  @Id long id;
  String name;
  BigDecimal price;
  @Version long version;

  public record View(long id, String name, BigDecimal price) {}

  public View view() {
    return new View(id, name, price);
  }
}
