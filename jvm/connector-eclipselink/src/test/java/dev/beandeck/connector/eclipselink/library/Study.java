package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;

@Entity
public class Study extends Room {
  public int lamps;
}
