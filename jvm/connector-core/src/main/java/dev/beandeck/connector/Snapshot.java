package dev.beandeck.connector;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Properties;
import java.util.UUID;

/** The fields with which every snapshot starts. */
public final class Snapshot {

  private static final int PROTOCOL = 1;
  private static final String CONNECTOR_VERSION = readVersion();

  private Snapshot() {}

  /** An id that changes only when the counters start again from zero. */
  public static String newEpoch() {
    return UUID.randomUUID().toString();
  }

  public static JsonObject begin(String epoch, List<String> capabilities) {
    return new JsonObject()
        .put("protocol", PROTOCOL)
        .put("connector", CONNECTOR_VERSION)
        .put("epoch", epoch)
        .put("capabilities", capabilities);
  }

  private static String readVersion() {
    var properties = new Properties();
    try (InputStream resource = Snapshot.class.getResourceAsStream("connector.properties")) {
      if (resource != null) {
        properties.load(resource);
      }
    } catch (IOException unreadable) {
      return "unknown";
    }
    return properties.getProperty("version", "unknown");
  }
}
