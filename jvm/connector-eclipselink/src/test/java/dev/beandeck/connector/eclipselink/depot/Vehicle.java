package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import java.util.List;

/** The root of a hierarchy in one table, with attributes that a check cannot see. */
@Entity
@Inheritance
public class Vehicle {
  @Id public String plate;
  public String label;
  @ElementCollection public List<String> stops;

  @Column(insertable = false, updatable = false)
  public String computed;
}
