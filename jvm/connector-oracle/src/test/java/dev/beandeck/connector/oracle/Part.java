package dev.beandeck.connector.oracle;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.QueryHint;
import jakarta.persistence.Table;

/** In lower case, while Oracle reports its table in upper case and with the schema. */
@Entity
@Table(name = "beandeck_test_part")
@NamedQuery(
    name = "Part.all",
    query = "select p from Part p",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
public class Part {
  @Id long id;
  String name;
}
