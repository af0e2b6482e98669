package dev.beandeck.lab.other;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity(name = "OtherNote")
@Table(name = "OTHER_NOTE")
public class Note {
  @Id long id;
  String text;
}
