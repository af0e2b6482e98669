package dev.beandeck.agent.runtime;

/** Writes to standard error, since using a logging system could set it up before its owner does. */
final class Log {

  private Log() {}

  static void print(String message) {
    System.err.println("[beandeck] " + message);
  }
}
