package dev.beandeck.lab.model;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

@Entity
public class Note {
  // A table sequence is what makes EclipseLink open its sequence pool.
  @Id
  @GeneratedValue(strategy = GenerationType.TABLE)
  long id;

  String text;
}
