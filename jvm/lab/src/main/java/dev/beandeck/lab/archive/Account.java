package dev.beandeck.lab.archive;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "ARCHIVED_ACCOUNT")
public class Account {
  @Id long id;
  String owner;
}
