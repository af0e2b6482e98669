package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;

/** Has columns whose Java and SQL forms differ, and a second table. */
@Entity
@SecondaryTable(name = "BLURB")
public class Book {
  @Id public long id;
  public String title;
  @ManyToOne public Author author;

  @Column(precision = 10, scale = 2)
  public BigDecimal price;

  @Enumerated(EnumType.STRING)
  public DayOfWeek due;

  public LocalDate published;
  public byte[] cover;

  @Column(table = "BLURB")
  public String blurb;

  @Version public long version;
}
