package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToOne;

/** Takes its id from a relation through {@code @MapsId}. */
@Entity
public class Permit {
  @Id public String plate;
  @MapsId @OneToOne public Vehicle vehicle;
  public String label;
}
