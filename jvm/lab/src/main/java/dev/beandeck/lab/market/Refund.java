package dev.beandeck.lab.market;

import jakarta.persistence.Entity;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.Table;
import java.util.List;

@Entity
@Table(name = "refund")
@PrimaryKeyJoinColumn(name = "sale_id")
public class Refund extends Sale {
  String reason;

  @Override
  public Object view() {
    return List.of(name, reason);
  }
}
