package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.OneToOne;

/** Takes its id from a relation to an entity with a composite id. */
@Entity
@IdClass(Seat.Key.class)
public class Booking {
  @Id @OneToOne public Seat seat;
  public String label;
}
