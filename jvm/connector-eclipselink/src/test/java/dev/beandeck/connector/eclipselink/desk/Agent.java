package dev.beandeck.connector.eclipselink.desk;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.eclipse.persistence.annotations.Cache;
import org.eclipse.persistence.annotations.CacheType;

@Entity
@Cache(type = CacheType.WEAK)
public class Agent {
  @Id public long id;
}
