package dev.beandeck.lab.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.QueryHint;

@Entity
@NamedQuery(
    name = "Country.all",
    query = "select c from Country c order by c.id",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
public class Country {
  @Id String id;
  String name;
}
