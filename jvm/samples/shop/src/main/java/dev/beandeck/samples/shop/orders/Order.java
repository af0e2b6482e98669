package dev.beandeck.samples.shop.orders;

import dev.beandeck.samples.shop.catalogue.Product;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.time.Instant;

@Entity
@Table(name = "orders")
public class Order {

  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Customer customer;

  @ManyToOne(fetch = FetchType.LAZY)
  Product product;

  int quantity;

  @Column(name = "placed_at")
  long placedAtMillis;

  @Version long version;

  protected Order() {}

  Order(Customer customer, Product product, int quantity, Instant placedAt) {
    this.customer = customer;
    this.product = product;
    this.quantity = quantity;
    this.placedAtMillis = placedAt.toEpochMilli();
  }

  record View(
      long id, Customer.View customer, Product.View product, int quantity, Instant placedAt) {}

  View view() {
    return new View(
        id, customer.view(), product.view(), quantity, Instant.ofEpochMilli(placedAtMillis));
  }
}
