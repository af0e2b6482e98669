package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;

/** Another entity refers to it. */
@Entity
public class Author {
  @Id public long id;
  public String name;
  @Version public long version;
}
