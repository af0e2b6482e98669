package dev.beandeck.connector.notifications;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Refusal;
import java.sql.SQLException;

/**
 * Evidence that changes may not reach the cache. The console puts it into words.
 *
 * @param subject the database object concerned, or null
 * @param detail the database's own message or a list of names, or null
 */
public record Fault(Code code, String subject, String detail, String sqlState) {

  private static final int MAX_CAUSE_DEPTH = 20;

  public enum Code {
    START_FAILED,
    STOPPED,
    CONNECTION_FAILED,
    CONNECTION_SILENT,
    HEARTBEAT_LOST,
    CHECK_FAILED,
    TABLE_MISSING,
    NOT_A_TABLE,
    COLUMN_MISSING,
    PRIVILEGE_MISSING,
    INSTALL_FAILED,
    TRIGGER_MISSING,
    TRIGGER_DISABLED,
    TRIGGER_ALTERED,
    FUNCTION_REPLACED,
    REGISTRATION_GONE,
    REGISTRATION_TIMED_OUT,
    INSTALL_POSTPONED,
    SETTING_WRONG,
    LOGIN_UNKNOWN,
    REPLICATION_DENIED,
    READER_FAILED,
    READER_GONE,
    SLOT_WAITING,
    WAL_RETAINED,
    NOT_LOGGED,
    OLD_KEYS_UNKNOWN,
    TRIGGERS_LEFT,
    CLEAR_FAILED
  }

  public static Fault of(Code code) {
    return of(code, null, null);
  }

  public static Fault of(Code code, String subject, String detail) {
    return new Fault(code, subject, detail, null);
  }

  public static Fault causedBy(Code code, String subject, Throwable failure) {
    return new Fault(code, subject, Refusal.reasonFor(failure), sqlStateOf(failure));
  }

  /** For the log, and for a reader that knows no codes. */
  public String summary() {
    return code + (subject == null ? "" : " " + subject) + (detail == null ? "" : ": " + detail);
  }

  public JsonObject toJson() {
    return new JsonObject()
        .put("code", code.name())
        .put("subject", subject)
        .put("detail", detail)
        .put("sqlState", sqlState);
  }

  private static String sqlStateOf(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSE_DEPTH; depth++) {
      if (cause instanceof SQLException sql && sql.getSQLState() != null) {
        return sql.getSQLState();
      }
      cause = cause.getCause();
    }
    return null;
  }
}
