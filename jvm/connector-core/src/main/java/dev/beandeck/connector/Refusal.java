package dev.beandeck.connector;

import java.util.regex.Pattern;

/** Ends an operation before it has changed anything. The message is shown to a person. */
public final class Refusal extends RuntimeException {

  private static final long serialVersionUID = 1L;
  private static final int MAX_CAUSE_DEPTH = 20;

  /** Drivers quote the JDBC URL in some errors, and a URL may hold a password. */
  private static final Pattern JDBC_URL = Pattern.compile("jdbc:\\S+");

  public Refusal(String reason) {
    super(reason, null, false, false);
  }

  /** Describes a refusal, or any other failure, in one line that is safe to send out of the JVM. */
  public static String reasonFor(Throwable failure) {
    if (failure instanceof Refusal) {
      return failure.getMessage();
    }
    Throwable root = failure;
    for (int depth = 0; root.getCause() != null && depth < MAX_CAUSE_DEPTH; depth++) {
      root = root.getCause();
    }
    String kind = root.getClass().getSimpleName();
    String message = root.getMessage() == null ? "" : root.getMessage();
    return message
        .strip()
        .lines()
        .findFirst()
        .map(line -> kind + ": " + JDBC_URL.matcher(line).replaceAll("jdbc:..."))
        .orElse(kind);
  }
}
