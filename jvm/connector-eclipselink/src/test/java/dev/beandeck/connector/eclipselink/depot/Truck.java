package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Entity;
import jakarta.persistence.Lob;

@Entity
public class Truck extends Vehicle {
  @Lob public String manual;
}
