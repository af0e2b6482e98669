package dev.beandeck.bench.fresh;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Watched {
  @Id long id;
  long amount;
}
