package dev.beandeck.connector.eclipselink.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.QueryHint;
import jakarta.persistence.Version;

/** Another entity refers to it. */
@Entity
@NamedQuery(
    name = "Author.named",
    query = "select a from Author a where a.name = :name",
    hints = {
      @QueryHint(name = "eclipselink.query-results-cache", value = "true"),
      @QueryHint(name = "eclipselink.query-results-cache.size", value = "7"),
      @QueryHint(name = "eclipselink.query-results-cache.expiry", value = "60000")
    })
@NamedQuery(name = "Author.all", query = "select a from Author a")
@NamedQuery(
    name = "Author.first",
    query = "select a from Author a where a.id < 3",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
public class Author {
  @Id public long id;
  public String name;
  @Version public long version;
}
