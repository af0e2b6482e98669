package dev.beandeck.samples.shop.catalogue;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import org.eclipse.persistence.annotations.Cache;

/** Kept fresh by change notification, whoever writes to its table. */
@Entity
@Table(name = "product")
@Cache(size = 500)
public class Product {

  @Id long id;
  String name;
  BigDecimal price;
  @Version long version;

  public record View(long id, String name, BigDecimal price) {}

  public View view() {
    return new View(id, name, price);
  }
}
