package dev.beandeck.connector.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beandeck.connector.notifications.Operation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A statement that the log holds as text: one that controls a transaction or changes the schema, or
 * a write by a session that does not log rows.
 */
record LoggedStatement(String text) {

  private static final Pattern LEADING_COMMENTS =
      Pattern.compile(
          "^(?:\\s++|/\\*(?!!|M!).*?\\*/|(?:--|#)[^\\n]*+|/\\*M?!\\d*+)*+", Pattern.DOTALL);
  private static final Pattern WITHOUT_EFFECT =
      Pattern.compile(
          "(?:begin|savepoint|release|rollback to|xa start|grant|revoke|flush|analyze|optimize|set password|set default role)\\b");
  private static final Pattern SCHEMA_CHANGE =
      Pattern.compile("(?:create|alter|drop|rename|truncate|repair)\\b");
  private static final Pattern WHOLE_DATABASE =
      Pattern.compile("(?:drop|create or replace)\\s+(?:database|schema)\\b");

  private static final int DATABASE_LENGTH_AT = 8;
  private static final int STATUS_LENGTH_AT = 11;
  private static final int FIXED_BYTES = 13;

  /** In lower case, and without leading comments. */
  LoggedStatement {
    text = LEADING_COMMENTS.matcher(text).replaceFirst("").toLowerCase(Locale.ROOT);
  }

  static LoggedStatement in(byte[] body) {
    int statusBytes =
        Short.toUnsignedInt(
            ByteBuffer.wrap(body).order(ByteOrder.LITTLE_ENDIAN).getShort(STATUS_LENGTH_AT));
    int start = FIXED_BYTES + statusBytes + Byte.toUnsignedInt(body[DATABASE_LENGTH_AT]) + 1;
    return new LoggedStatement(new String(body, start, body.length - start, UTF_8));
  }

  boolean hasNoEffect() {
    return WITHOUT_EFFECT.matcher(text).lookingAt();
  }

  /** A rollback is logged only where it could not undo everything. */
  boolean endsTransaction() {
    return text.equals("commit") || text.equals("rollback");
  }

  /** The id of the XA transaction, if this is that step of one. */
  Optional<String> xa(String step) {
    String start = "xa " + step + " ";
    return text.startsWith(start) ? Optional.of(text.substring(start.length())) : Optional.empty();
  }

  boolean changesSchema() {
    return SCHEMA_CHANGE.matcher(text).lookingAt();
  }

  Operation operation() {
    return text.startsWith("truncate")
        ? Operation.TRUNCATE
        : text.startsWith("drop") ? Operation.DROP : Operation.ALTER;
  }

  /** Errs towards yes. Finding a name as a word needs no parser for two dialects of SQL. */
  boolean mayConcern(TableName table) {
    String name = WHOLE_DATABASE.matcher(text).lookingAt() ? table.database() : table.table();
    return text.contains(name)
        && Pattern.compile("(?<![\\w$])" + Pattern.quote(name) + "(?![\\w$])").matcher(text).find();
  }
}
