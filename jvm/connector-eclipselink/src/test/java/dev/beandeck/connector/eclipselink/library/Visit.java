package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
@Cacheable(false)
public class Visit {
  @Id public long id;
}
