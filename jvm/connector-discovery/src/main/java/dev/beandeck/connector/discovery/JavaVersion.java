package dev.beandeck.connector.discovery;

/** The version of the running JVM. */
public final class JavaVersion {

  /** Java 8 calls itself 1.8. */
  private static final int RELEASE =
      Integer.parseInt(System.getProperty("java.specification.version").replaceFirst("^1\\.", ""));

  private JavaVersion() {}

  public static int release() {
    return RELEASE;
  }

  /** The integrations are compiled for Java 17. */
  public static boolean runsIntegrations() {
    return RELEASE >= 17;
  }
}
