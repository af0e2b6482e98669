package dev.beandeck.samples.hibernate;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "customers")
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
