package dev.beandeck.connector.hibernate;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Subselect;
import org.hibernate.annotations.TenantId;

/** One of each kind of mapping that a cache can hold. */
final class Model {
  static final List<Class<?>> ENTITIES =
      List.of(
          Author.class,
          Book.class,
          Seat.class,
          Parcel.class,
          Vehicle.class,
          Truck.class,
          Visit.class);

  private Model() {}

  @Entity(name = "Author")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "authors")
  static class Author {
    @Id long id;
    String name;
    @Version long version;

    @OneToMany(mappedBy = "author")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "shelves")
    List<Book> books = new ArrayList<>();

    @ElementCollection
    @OrderColumn(name = "place")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "shelves")
    List<String> prizes = new ArrayList<>();
  }

  @Entity(name = "Book")
  @Cache(usage = CacheConcurrencyStrategy.NONSTRICT_READ_WRITE, region = "books")
  static class Book {
    @Id long id;
    String title;
    BigDecimal price;
    Instant printed;
    byte[] cover;
    @Embedded Size size;

    @ManyToOne(fetch = FetchType.LAZY)
    Author author;
  }

  @Embeddable
  record Size(Integer height, Integer width) {}

  @Embeddable
  record Place(String hall, int number) implements Serializable {}

  @Entity(name = "Seat")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "seats")
  static class Seat {
    @EmbeddedId Place place;
    String holder;
    Instant booked;
  }

  /** Hibernate 6.2 does not take a record as an id class. */
  static class Tracking implements Serializable {
    private static final long serialVersionUID = 1L;
    int number;
    String carrier;

    @Override
    public boolean equals(Object other) {
      return other instanceof Tracking that
          && that.number == number
          && that.carrier.equals(carrier);
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  @Entity(name = "Parcel")
  @IdClass(Tracking.class)
  @Cache(usage = CacheConcurrencyStrategy.READ_ONLY, region = "parcels")
  static class Parcel {
    @Id int number;
    @Id String carrier;
    String destination;
  }

  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.JOINED)
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "vehicles")
  static class Vehicle {
    @Id long id;
    String plate;
  }

  @Entity(name = "Truck")
  static class Truck extends Vehicle {
    int axles;
  }

  @Entity(name = "Visit")
  static class Visit {
    @Id long id;
  }

  @Embeddable
  static class Position implements Serializable {
    private static final long serialVersionUID = 1L;
    @ManyToOne Visit visit;
    int number;

    @Override
    public boolean equals(Object other) {
      return other instanceof Position that && that.visit.id == visit.id && that.number == number;
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  @Entity(name = "Loan")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "loans")
  static class Loan {
    @EmbeddedId Position position;
    String title;
  }

  @Entity(name = "Card")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "cards")
  static class Card {
    @Id long id;
  }

  @Entity(name = "GoldCard")
  @SecondaryTable(name = "perk")
  static class GoldCard extends Card {
    @Column(table = "perk")
    String perk;
  }

  @Entity(name = "Title")
  @Subselect("select id, title from Book")
  @Cache(usage = CacheConcurrencyStrategy.READ_ONLY, region = "titles")
  static class Title {
    @Id long id;
    String title;
  }

  @Entity(name = "Invoice")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "invoices")
  static class Invoice {
    @Id long id;
    @TenantId String tenant;
    String payer;
  }
}
