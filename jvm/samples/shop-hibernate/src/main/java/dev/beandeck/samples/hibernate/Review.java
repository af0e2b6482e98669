package dev.beandeck.samples.hibernate;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** Its region is too small on purpose: 100 entries for 5,000 rows. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "reviews")
public class Review {
  @Id long id;

  @Column(name = "product_id")
  long productId;

  int stars;
  String body;
  @Version long version;

  record View(long id, long productId, int stars, String body) {}

  View view() {
    return new View(id, productId, stars, body);
  }
}
