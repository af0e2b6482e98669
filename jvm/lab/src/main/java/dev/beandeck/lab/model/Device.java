package dev.beandeck.lab.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.UUID;

@Entity
public class Device {
  @Id UUID id;
  String label;
}
