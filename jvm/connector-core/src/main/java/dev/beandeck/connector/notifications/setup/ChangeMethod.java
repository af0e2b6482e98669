package dev.beandeck.connector.notifications.setup;

import dev.beandeck.connector.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The ways of capturing a database's changes that can be turned on while a unit runs. */
enum ChangeMethod {
  LOGICAL("postgresql", "dev.beandeck.connector.postgres.LogicalDecoding"),
  TRIGGERS("postgresql", "dev.beandeck.connector.postgres.Triggers"),
  BINLOG("mysql", "dev.beandeck.connector.mysql.Binlog");

  final String database;
  private final String implementation;

  ChangeMethod(String database, String implementation) {
    this.database = database;
    this.implementation = implementation;
  }

  /** The recommended one comes first. */
  static List<ChangeMethod> availableOn(String database) {
    return Stream.of(values()).filter(method -> method.database.equals(database)).toList();
  }

  /** The first release had only triggers, and called them {@code postgresql}. */
  static ChangeMethod named(String name) {
    return Stream.of(values())
        .filter(method -> method.id().equals(name.equals("postgresql") ? "triggers" : name))
        .findAny()
        .orElseThrow(
            () ->
                new Refusal(
                    "beandeck.notifications must be logical, triggers, binlog or off, not \"%s\"."
                        .formatted(name)));
  }

  String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** By name, since each is in a module that depends on this one, and MySQL's is optional. */
  ChangeCapture captureOn(String unitsDatabase) {
    if (!database.equals(unitsDatabase)) {
      throw new Refusal(
          "The unit's database is not " + (this == BINLOG ? "MySQL or MariaDB." : "PostgreSQL."));
    }
    try {
      return Class.forName(implementation)
          .asSubclass(ChangeCapture.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException missing) {
      throw new Refusal(
          "The application lacks the module dev.beandeck:beandeck-connector-%s. Add it as a dependency."
              .formatted(this == BINLOG ? "mysql" : "postgres"));
    }
  }
}
