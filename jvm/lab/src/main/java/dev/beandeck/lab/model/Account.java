package dev.beandeck.lab.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;

@Entity
public class Account {
  @Id long id;
  String owner;
  long balance;
  @Version long version;

  public void deposit(long amount) {
    balance += amount;
  }
}
