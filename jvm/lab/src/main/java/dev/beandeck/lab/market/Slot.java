package dev.beandeck.lab.market;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;

@Entity
@Table(name = "slot")
@IdClass(Slot.Key.class)
public class Slot implements Viewable {
  @Id String aisle;
  @Id LocalDate day;
  @Id int number;
  String name;

  public static class Key implements Serializable {
    String aisle;
    LocalDate day;
    int number;

    static Key parse(String text) {
      String[] parts = text.split(",", -1);
      var key = new Key();
      key.aisle = parts[0];
      key.day = LocalDate.parse(parts[1]);
      key.number = Integer.parseInt(parts[2]);
      return key;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key
          && aisle.equals(key.aisle)
          && day.equals(key.day)
          && number == key.number;
    }

    @Override
    public int hashCode() {
      return Objects.hash(aisle, day, number);
    }
  }

  @Override
  public Object view() {
    return List.of(name);
  }
}
