package dev.beandeck.connector.eclipselink.desk;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.eclipse.persistence.annotations.Noncacheable;

@Entity
public class Ticket {
  @Id public long id;

  @Noncacheable @ManyToOne public Agent agent;
}
