package dev.beandeck.lab.market;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.Table;
import java.util.List;

/** Its table is partitioned. */
@Entity
@Table(name = "sale")
@Inheritance(strategy = InheritanceType.JOINED)
public class Sale implements Viewable {
  @Id long id;
  String name;

  @Override
  public Object view() {
    return List.of(name);
  }
}
