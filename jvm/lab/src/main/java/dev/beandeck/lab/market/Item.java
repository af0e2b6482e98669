package dev.beandeck.lab.market;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.NamedNativeQuery;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.QueryHint;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.util.Arrays;
import java.util.List;

@Entity
@Table(name = "item")
@NamedQuery(
    name = "Item.inStoreNamed",
    query = "select i from Item i where i.store.name = :name order by i.id",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
@NamedNativeQuery(
    name = "Item.total",
    query = "select sum(price) from item",
    hints = @QueryHint(name = "eclipselink.query-results-cache", value = "true"))
public class Item implements Viewable {
  @Id long id;
  @Version long version;
  String name;
  int price;

  @ManyToOne
  @JoinColumn(name = "store_id")
  Store store;

  @ElementCollection
  @CollectionTable(name = "item_label", joinColumns = @JoinColumn(name = "item_id"))
  @Column(name = "label")
  List<String> labels;

  @Override
  public Object view() {
    return Arrays.asList(
        name, price, store == null ? null : store.id, labels.stream().sorted().toList());
  }
}
