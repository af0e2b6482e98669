package dev.beandeck.bench.wide;

import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Version;

/** What every generated entity extends. */
@MappedSuperclass
public abstract class WideRow {
  @Id long id;
  @Version long version;
  String label;
  long amount;
}
