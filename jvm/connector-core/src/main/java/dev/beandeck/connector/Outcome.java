package dev.beandeck.connector;

/**
 * What became of an operation that changes something.
 *
 * @param reason why it was refused; for an applied operation, null or a remark
 * @param affected how many entries or tokens it touched
 * @param incomplete whether a part of an applied operation failed, which the reason describes
 */
public record Outcome(boolean applied, String reason, long affected, boolean incomplete) {

  public Outcome(boolean applied, String reason, long affected) {
    this(applied, reason, affected, false);
  }

  public static Outcome applied(long affected) {
    return new Outcome(true, null, affected);
  }

  public static Outcome applied(long affected, String remark) {
    return new Outcome(true, remark, affected);
  }

  public static Outcome incomplete(long affected, String warning) {
    return new Outcome(true, warning, affected, true);
  }

  public static Outcome refused(String reason) {
    return new Outcome(false, reason, 0);
  }
}
