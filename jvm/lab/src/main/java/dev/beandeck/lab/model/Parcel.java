package dev.beandeck.lab.model;

import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import java.io.Serializable;
import java.util.Objects;

@Entity
public class Parcel {
  @EmbeddedId Key id;
  String destination;

  @Embeddable
  public static class Key implements Serializable {
    private static final long serialVersionUID = 1;

    String carrier;
    int number;

    public Key() {}

    public Key(String carrier, int number) {
      this.carrier = carrier;
      this.number = number;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && carrier.equals(key.carrier) && number == key.number;
    }

    @Override
    public int hashCode() {
      return Objects.hash(carrier, number);
    }
  }
}
