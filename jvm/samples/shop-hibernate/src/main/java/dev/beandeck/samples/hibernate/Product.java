package dev.beandeck.samples.hibernate;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** Kept fresh by change notification, and so is the list of its reviews. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "products")
public class Product {
  @Id long id;
  String name;
  BigDecimal price;
  @Version long version;

  @OneToMany
  @JoinColumn(name = "product_id", insertable = false, updatable = false)
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "product-reviews")
  List<Review> reviews;

  record View(long id, String name, BigDecimal price) {}

  View view() {
    return new View(id, name, price);
  }
}
