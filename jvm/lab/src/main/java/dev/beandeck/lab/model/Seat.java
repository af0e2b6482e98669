package dev.beandeck.lab.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;
import java.util.Objects;

@Entity
@IdClass(Seat.Key.class)
public class Seat {
  @Id String hall;
  @Id int number;
  String holder;

  public static class Key implements Serializable {
    private static final long serialVersionUID = 1;

    String hall;
    int number;

    public Key() {}

    public Key(String hall, int number) {
      this.hall = hall;
      this.number = number;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && hall.equals(key.hall) && number == key.number;
    }

    @Override
    public int hashCode() {
      return Objects.hash(hall, number);
    }
  }
}
