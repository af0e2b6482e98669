package dev.beandeck.connector.eclipselink.tenants;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.eclipse.persistence.annotations.Multitenant;
import org.eclipse.persistence.annotations.Partitioned;
import org.eclipse.persistence.annotations.PinnedPartitioning;

/** Belongs to a tenant, and is kept in a partition. */
@Entity
@Multitenant
@PinnedPartitioning(name = "home", connectionPool = "default")
@Partitioned("home")
public class Invoice {
  @Id public long id;
}
