package dev.beandeck.lab.market;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;

@Entity
@Table(name = "tag")
public class Tag implements Viewable {
  @Id String code;
  String name;

  @Override
  public Object view() {
    return List.of(name);
  }
}
