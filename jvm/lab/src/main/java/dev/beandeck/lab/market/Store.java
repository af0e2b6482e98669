package dev.beandeck.lab.market;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Table;
import java.util.Arrays;
import java.util.List;

/** Has no version, and is read from six tables. */
@Entity
@Table(name = "store")
@SecondaryTable(name = "store_detail", pkJoinColumns = @PrimaryKeyJoinColumn(name = "store_id"))
public class Store implements Viewable {
  @Id long id;
  String name;

  @Column(table = "store_detail")
  String motto;

  @OneToMany(mappedBy = "store")
  List<Item> items;

  @OneToOne(mappedBy = "store")
  Keeper keeper;

  @ManyToMany
  @JoinTable(
      name = "store_tag",
      joinColumns = @JoinColumn(name = "store_id"),
      inverseJoinColumns = @JoinColumn(name = "tag"))
  List<Tag> tags;

  @ElementCollection
  @CollectionTable(name = "store_door", joinColumns = @JoinColumn(name = "store_id"))
  List<Door> doors;

  @Embeddable
  public static class Door {
    String side;
  }

  @Override
  public Object view() {
    return Arrays.asList(
        name,
        motto,
        items.stream().map(item -> item.id).sorted().toList(),
        keeper == null ? null : keeper.id,
        tags.stream().map(tag -> tag.code).sorted().toList(),
        doors.stream().map(door -> door.side).sorted().toList());
  }
}
