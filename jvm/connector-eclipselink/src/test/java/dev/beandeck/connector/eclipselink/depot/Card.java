package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Has the simple name of a class in another package. */
@Entity(name = "FuelCard")
public class Card {
  @Id public long id;
  public String label;
}
