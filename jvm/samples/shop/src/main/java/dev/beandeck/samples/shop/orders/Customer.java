package dev.beandeck.samples.shop.orders;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import org.eclipse.persistence.annotations.Cache;

@Entity
@Table(name = "customer")
@Cache(size = 1000)
public class Customer {

  @Id long id;
  String name;
  String city;
  @Version long version;

  record View(long id, String name, String city) {}

  View view() {
    return new View(id, name, city);
  }
}
