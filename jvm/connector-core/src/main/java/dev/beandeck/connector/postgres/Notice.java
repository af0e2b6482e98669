package dev.beandeck.connector.postgres;

import dev.beandeck.connector.notifications.Operation;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the trigger function sends. Without an id it stands for the whole table. */
record Notice(Operation operation, long tableOid, String id) {

  private static final Pattern PAYLOAD =
      Pattern.compile("(INSERT|UPDATE|DELETE|TRUNCATE):(\\d{1,10})(?::(.*))?", Pattern.DOTALL);

  /** Empty for anything else, since every user of the database may send on the channel. */
  static Optional<Notice> parse(String payload) {
    Matcher parts = PAYLOAD.matcher(payload);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new Notice(
            Operation.valueOf(parts.group(1)), Long.parseLong(parts.group(2)), parts.group(3)));
  }
}
