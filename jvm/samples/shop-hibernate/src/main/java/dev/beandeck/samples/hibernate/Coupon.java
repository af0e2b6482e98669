package dev.beandeck.samples.hibernate;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** Cached for good with nothing to keep it fresh, on purpose: a change by SQL leaves it stale. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "coupons")
public class Coupon {
  @Id long id;
  String code;
  int percent;

  record View(long id, String code, int percent) {}

  View view() {
    return new View(id, code, percent);
  }
}
