package dev.beandeck.connector.boot;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Note {
  @Id long id;
}
