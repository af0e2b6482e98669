package dev.beandeck.lab.model;

import jakarta.persistence.Entity;

@Entity
public class Truck extends Vehicle {
  int payload;
}
