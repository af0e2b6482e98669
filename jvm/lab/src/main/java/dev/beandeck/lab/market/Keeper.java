package dev.beandeck.lab.market;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToOne;
import jakarta.persistence.Table;
import java.util.List;
import org.eclipse.persistence.annotations.Cache;
import org.eclipse.persistence.annotations.DatabaseChangeNotificationType;

/** Opts out of notification, although a store depends on its table. */
@Entity
@Table(name = "keeper")
@Cache(databaseChangeNotificationType = DatabaseChangeNotificationType.NONE)
public class Keeper implements Viewable {
  @Id long id;
  String name;

  @OneToOne
  @JoinColumn(name = "store_id")
  Store store;

  @Override
  public Object view() {
    return List.of(name);
  }
}
