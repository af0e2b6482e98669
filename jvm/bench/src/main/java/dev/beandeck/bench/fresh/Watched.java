package dev.beandeck.bench.fresh;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "watched")
public class Watched {
  @Id long id;
  long amount;
}
