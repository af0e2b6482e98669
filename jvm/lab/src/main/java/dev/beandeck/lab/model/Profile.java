package dev.beandeck.lab.model;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.SecondaryTable;

@Entity
@SecondaryTable(name = "PROFILE_DETAIL")
public class Profile {
  @Id long id;
  String nickname;

  @Column(table = "PROFILE_DETAIL")
  String biography;
}
