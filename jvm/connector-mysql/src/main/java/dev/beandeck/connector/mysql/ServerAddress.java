package dev.beandeck.connector.mysql;

import com.github.shyiko.mysql.binlog.network.SSLMode;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.jdbc.Login;
import java.net.URL;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Where a JDBC login leads, for a client that is not a JDBC driver. Of several hosts it takes the
 * first.
 */
record ServerAddress(String host, int port, SSLMode tls) {

  private static final Pattern URL =
      Pattern.compile("(jdbc:[\\w:]+//(\\[[^]]+]|[\\w.-]+)(?::(\\d{1,5}))?(?:,[^/]*)?)(?:/.*)?");
  private static final int DEFAULT_PORT = 3306;

  static ServerAddress of(Login login) {
    Matcher url = match(login);
    return new ServerAddress(
        url.group(2),
        url.group(3) == null ? DEFAULT_PORT : Integer.parseInt(url.group(3)),
        tlsOf(login.properties()));
  }

  /** An account that only reads the log may not use the application's database. */
  static Login withoutDatabase(Login login) {
    return new Login(match(login).group(1) + "/", login.properties());
  }

  private static Matcher match(Login login) {
    Matcher url = URL.matcher(login.url());
    if (!url.matches()) {
      throw new Refusal(
          "The host cannot be read from the JDBC URL. Set beandeck.replication.url to one of the form jdbc:mysql://host:port.");
    }
    return url;
  }

  /** Never weaker than the application's own connections, under either driver's names. */
  private static SSLMode tlsOf(Map<String, String> properties) {
    return switch (properties
        .getOrDefault("sslMode", "")
        .toLowerCase(Locale.ROOT)
        .replace('-', '_')) {
      case "disabled", "disable", "false" -> SSLMode.DISABLED;
      case "required", "trust" -> SSLMode.REQUIRED;
      case "verify_ca" -> SSLMode.VERIFY_CA;
      case "verify_identity", "verify_full", "true" -> SSLMode.VERIFY_IDENTITY;
      default -> tlsByOlderProperties(properties);
    };
  }

  private static SSLMode tlsByOlderProperties(Map<String, String> properties) {
    Predicate<String> isOn = name -> Boolean.parseBoolean(properties.get(name));
    if (isOn.test("verifyServerCertificate")) {
      return SSLMode.VERIFY_CA;
    }
    if (isOn.test("useSsl") && !isOn.test("trustServerCertificate")) {
      return SSLMode.VERIFY_IDENTITY;
    }
    return Stream.of("requireSSL", "useSSL", "useSsl").anyMatch(isOn)
        ? SSLMode.REQUIRED
        : SSLMode.PREFERRED;
  }
}
