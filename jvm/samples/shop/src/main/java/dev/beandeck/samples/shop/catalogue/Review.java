package dev.beandeck.samples.shop.catalogue;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import org.eclipse.persistence.annotations.Cache;
import org.eclipse.persistence.annotations.CacheType;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;

/** Its cache is too small on purpose: 100 entries for 5,000 rows. */
@Entity
@Table(name = "review")
@Cache(
    type = CacheType.CACHE,
    size = 100,
    databaseChangeNotificationType = DatabaseChangeNotificationType.NONE)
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
