package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.UUID;

/** Has a UUID for an id, and no version. */
@Entity
public class Card {
  @Id public UUID id;
  public String holder;
}
