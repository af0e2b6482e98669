package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;

/** The root of a hierarchy, with a text for an id. */
@Entity
@Inheritance(strategy = InheritanceType.JOINED)
public class Room {
  @Id public String code;
  public int seats;
}
