package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;

/** Has an id class. */
@Entity
@IdClass(Seat.Key.class)
public class Seat {
  @Id public String hall;
  @Id public int number;
  public String label;

  public static class Key implements Serializable {
    public String hall;
    public int number;
  }
}
