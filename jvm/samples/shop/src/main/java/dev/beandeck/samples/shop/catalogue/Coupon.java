package dev.beandeck.samples.shop.catalogue;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.eclipse.persistence.annotations.Cache;
import org.eclipse.persistence.annotations.CacheType;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;

/** Cached for good with nothing to keep it fresh, on purpose: a change by SQL leaves it stale. */
@Entity
@Table(name = "coupon")
@Cache(type = CacheType.FULL, databaseChangeNotificationType = DatabaseChangeNotificationType.NONE)
public class Coupon {

  @Id long id;
  String code;
  int percent;

  record View(long id, String code, int percent) {}

  View view() {
    return new View(id, code, percent);
  }
}
