package dev.beandeck.lab.market;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.util.List;
import org.eclipse.persistence.annotations.Cache;

/** Has names that only survive with the right quoting, and refreshes only for a newer version. */
@Entity
@Table(schema = "\"Back Office\"", name = "\"Ledger; --'s\"")
@Cache(refreshOnlyIfNewer = true)
public class Ledger implements Viewable {
  @Id
  @Column(name = "\"Key & 100%='x'\"")
  long id;

  @Version long version;
  String name;

  @Override
  public Object view() {
    return List.of(name);
  }
}
