package dev.beandeck.connector.eclipselink.depot;

import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Enumerated;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.time.LocalDate;

/** Has an embedded id, with an enum and a date in it. */
@Entity
public class Parcel {
  @EmbeddedId public Key id;
  public String label;

  @Embeddable
  public static class Key implements Serializable {
    @Enumerated public DayOfWeek round;
    public LocalDate sent;
  }
}
