package dev.beandeck.connector.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/**
 * What it takes to open a connection without the application's pool.
 *
 * @param url null where it is not known
 * @param properties the driver's, with {@code user} and {@code password} as far as they are known
 */
public record Login(String url, Map<String, String> properties) {
  /** A tracing or failover driver puts its own name in front of the real one's. */
  private static final Pattern WRAPPER =
      Pattern.compile("^jdbc:(?:[\\w-]+:)+?(?=(?:postgresql|mysql|mariadb):)");

  /** Moves the URL's parameters to the properties, where they can be read and replaced. */
  public static Login of(String url, Map<String, String> properties) {
    String[] parts = WRAPPER.matcher(url).replaceFirst("jdbc:").split("\\?", 2);
    Map<String, String> all = new HashMap<>(properties);
    for (String parameter : parts.length == 1 ? new String[0] : parts[1].split("&", -1)) {
      String[] sides = parameter.split("=", 2);
      String value = sides.length == 1 ? "" : sides[1];
      // MariaDB's driver takes values as they are written.
      all.put(sides[0], url.contains(":mariadb:") ? value : URLDecoder.decode(value, UTF_8));
    }
    all.remove("");
    return new Login(parts[0], all);
  }

  /** Null where it is not known. */
  public String user() {
    return properties.get("user");
  }

  public String password() {
    return properties.getOrDefault("password", "");
  }

  public Login as(String user, String password) {
    return with(Map.of("user", user, "password", password));
  }

  public Login with(Map<String, String> further) {
    Map<String, String> all = new HashMap<>(properties);
    all.putAll(further);
    return new Login(url, all);
  }

  public TimeLimitedConnection open() throws SQLException {
    var given = new Properties();
    given.putAll(properties);
    return Connections.openInTime(() -> DriverManager.getConnection(url, given));
  }

  /** Either part may hold a password. */
  @Override
  public String toString() {
    return "the login of " + user();
  }
}
