package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Has a composite id. */
@Entity
public class Shelf {
  @Id public int aisle;
  @Id public int tier;
  public String label;
}
