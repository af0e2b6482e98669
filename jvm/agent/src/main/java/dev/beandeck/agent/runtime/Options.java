package dev.beandeck.agent.runtime;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The agent's settings. A mistake in one is an {@link IllegalArgumentException} with a message for
 * the admin, which never quotes the token.
 */
final class Options {

  /** Each option, and the environment variable that it overrides. */
  private static final Map<String, String> VARIABLES = new LinkedHashMap<>();

  static {
    VARIABLES.put("url", "BEANDECK_URL");
    VARIABLES.put("token", "BEANDECK_TOKEN");
    VARIABLES.put("app", "BEANDECK_APP");
    VARIABLES.put("node", "BEANDECK_NODE");
    VARIABLES.put("ca", "BEANDECK_CA");
    VARIABLES.put("readonly", "BEANDECK_AGENT_READ_ONLY");
    VARIABLES.put("host", "BEANDECK_AGENT_HOST");
    VARIABLES.put("port", "BEANDECK_AGENT_PORT");
    VARIABLES.put("tls", "BEANDECK_AGENT_TLS");
    VARIABLES.put("policy", "BEANDECK_AGENT_POLICY");
  }

  private final Map<String, String> values = new ConcurrentHashMap<>();

  private Options() {}

  /** From the environment, and the text after {@code -javaagent:<jar>=}. */
  static Options ofJavaAgent(String text, Map<String, String> environment) {
    Options options = new Options();
    VARIABLES.forEach((name, variable) -> options.set(name, environment.get(variable)));
    for (String pair : text.split(",", -1)) {
      if (!pair.trim().isEmpty()) {
        String[] parts = pair.split("=", 2);
        options.set(nameOf(parts), parts[1]);
      }
    }
    if (options.token() != null && !options.token().matches("\\p{Graph}+")) {
      throw new IllegalArgumentException("BEANDECK_TOKEN holds a character that no token has.");
    }
    options.console();
    return options;
  }

  /** From {@code beandeck attach}. Of the JVM's own environment, only the app's name counts. */
  static Options ofRequest(Properties request) {
    Options options = new Options();
    options.set("app", System.getenv("BEANDECK_APP"));
    VARIABLES.keySet().forEach(name -> options.set(name, request.getProperty(name)));
    options.set("secret", request.getProperty("secret"));
    return options;
  }

  /** The console's address, without a path. */
  URI console() {
    String given = values.getOrDefault("url", "http://127.0.0.1:3000");
    try {
      URI url = new URI(given.contains("://") ? given : "http://" + given);
      if (url.getHost() != null && url.getScheme().matches("https?")) {
        return new URI(url.getScheme(), null, url.getHost(), url.getPort(), null, null, null);
      }
    } catch (URISyntaxException malformed) {
      // Its message would quote the address, which may hold a password.
    }
    throw new IllegalArgumentException("BEANDECK_URL must look like http://host:3000.");
  }

  /** Like the app, the node and the policy, it is null if it was not given. */
  String token() {
    return values.get("token");
  }

  String app() {
    return values.get("app");
  }

  String node() {
    return values.get("node");
  }

  /** Attaching again may rename the node, and changes nothing else. */
  void takeNodeNameOf(Options other) {
    set("node", other.node());
  }

  String ca() {
    return values.get("ca");
  }

  /** The instance's secret, where {@code beandeck attach} has chosen it. */
  String secret() {
    return values.get("secret");
  }

  /** Any option of the listener's turns it on, in place of dialling in. */
  boolean listens() {
    return values.containsKey("host") || values.containsKey("port") || values.containsKey("tls");
  }

  boolean isReadOnly() {
    boolean readOnly = Boolean.TRUE.equals(flag("readonly"));
    if (readOnly && policy() != null) {
      throw new IllegalArgumentException("Give readonly or a policy of your own, but not both.");
    }
    return readOnly;
  }

  String policy() {
    return values.get("policy");
  }

  /** By default, the address of this machine from which the console is reached. */
  String host() throws IOException {
    if (!values.containsKey("host")) {
      values.put("host", routeToConsole().getHostAddress().replaceFirst("%.*", ""));
    }
    if (resolve(values.get("host")).isAnyLocalAddress()) {
      throw new IllegalArgumentException(
          "The agent's host must be one address of this machine, as the console connects to it.");
    }
    return values.get("host");
  }

  /** Null for the first free one. */
  Integer port() {
    String port = values.get("port");
    if (port != null && !(port.matches("[1-9]\\d{0,4}") && Integer.parseInt(port) <= 65_535)) {
      throw new IllegalArgumentException("The agent's port must be a number from 1 to 65535.");
    }
    return port == null ? null : Integer.valueOf(port);
  }

  boolean usesTls() throws IOException {
    Boolean tls = flag("tls");
    return tls == null ? !resolve(host()).isLoopbackAddress() : tls;
  }

  /** Null if it was not given. */
  private Boolean flag(String name) {
    String value = values.get(name);
    if (value != null && !value.matches("(?i)true|false")) {
      throw new IllegalArgumentException("The option " + name + " must be true or false.");
    }
    return value == null ? null : Boolean.valueOf(value);
  }

  private void set(String name, String value) {
    if (value != null && !value.trim().isEmpty()) {
      values.put(name, value.trim());
    }
  }

  /** An option may also go by the name of its variable. */
  private static String nameOf(String[] pair) {
    String given = pair[0].trim().toLowerCase(Locale.ROOT);
    for (Map.Entry<String, String> option : VARIABLES.entrySet()) {
      if (pair.length == 2
          && (given.equals(option.getKey()) || given.equalsIgnoreCase(option.getValue()))) {
        return option.getKey();
      }
    }
    throw new IllegalArgumentException(
        (pair.length == 2 && given.matches("[a-z_]{1,24}")
                ? "It has no option " + given + ". "
                : "")
            + "Write its options as name=value, separated by commas. The names are "
            + String.join(", ", VARIABLES.keySet())
            + ".");
  }

  /** Connecting a datagram socket sends nothing, and only makes the system choose a route. */
  private InetAddress routeToConsole() throws IOException {
    InetAddress console;
    try {
      console = InetAddress.getByName(console().getHost());
    } catch (UnknownHostException notYet) {
      // The console's name may start to resolve later, as a Kubernetes service's does.
      return InetAddress.getLocalHost();
    }
    if (console.isLoopbackAddress()) {
      return InetAddress.getLoopbackAddress();
    }
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.connect(console, 9);
      InetAddress local = socket.getLocalAddress();
      return local.isAnyLocalAddress() ? InetAddress.getLocalHost() : local;
    }
  }

  private static InetAddress resolve(String host) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException unknown) {
      throw new IllegalArgumentException(
          "The agent's host " + host + " does not resolve.", unknown);
    }
  }
}
