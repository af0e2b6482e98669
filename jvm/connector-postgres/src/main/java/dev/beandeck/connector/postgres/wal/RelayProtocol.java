package dev.beandeck.connector.postgres.wal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.beandeck.connector.jdbc.Jdbc;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What the nodes and the reader of the log say to each other.
 *
 * <p>A node subscribes by notification, from which the reader can tell who is asking. It sends its
 * heartbeats through the log, so that the reply follows every change that was committed before. The
 * reader sends changes and replies as notifications, several in each, separated by tabs.
 */
public final class RelayProtocol {

  public static final String CHANGES_CHANNEL = "beandeck_wal";

  /** The reader forgets a subscription that no heartbeat has named for this long. */
  public static final Duration SUBSCRIPTION_LIFETIME = Duration.ofMinutes(1);

  static final String SUBSCRIPTIONS_CHANNEL = "beandeck_subscribe";
  static final String LOG_PREFIX = "beandeck";
  static final String END_OF_SUBSCRIPTION = "END";
  static final String READER_CHANGED = "READER";

  /** A notification must be under 8,000 bytes. All text in it is ASCII. */
  static final int MAX_MESSAGE_LENGTH = 7_900;

  private static final Pattern CHANGE =
      Pattern.compile("CHANGE (\\d{1,10}) (\\d{1,18}) (.*)", Pattern.DOTALL);

  /** What arrives on {@link #CHANGES_CHANNEL}. */
  public sealed interface Message {}

  /** The text is in the format that triggers use. */
  public record Change(long transaction, long committedMicros, String text) implements Message {
    String encode() {
      return "CHANGE " + transaction + " " + committedMicros + " " + text;
    }
  }

  /** The subscription's id is empty if the reader does not know it. */
  public record Reply(String token, String readerId, String subscriptionId) implements Message {
    String encode() {
      return "REPLY " + token + " " + readerId + " " + subscriptionId;
    }
  }

  /** A node's own notification, which has not passed through the reader. */
  public record Echo(String token) implements Message {}

  /** A reader has started or is stopping. */
  public record ReaderChanged() implements Message {}

  private RelayProtocol() {}

  /** Leaves out what it cannot read, since every user of the database may send on the channel. */
  public static List<Message> parse(String payload) {
    List<Message> messages = new ArrayList<>();
    for (String text : payload.split("\t", -1)) {
      Matcher change = CHANGE.matcher(text);
      String[] words = text.split(" ", 4);
      if (change.matches()) {
        messages.add(
            new Change(
                Long.parseLong(change.group(1)), Long.parseLong(change.group(2)), change.group(3)));
      } else if (words[0].equals("REPLY") && words.length == 4) {
        messages.add(new Reply(words[1], words[2], words[3]));
      } else if (words[0].equals("ECHO") && words.length == 2) {
        messages.add(new Echo(words[1]));
      } else if (text.equals(READER_CHANGED)) {
        messages.add(new ReaderChanged());
      }
    }
    return messages;
  }

  /** A new version makes the reader look the table up again. */
  public static String subscriptionLine(long tableOid, String version, Set<String> columns) {
    return Stream.concat(Stream.of(String.valueOf(tableOid), version), columns.stream())
        .map(RelayProtocol::escape)
        .collect(joining(" "));
  }

  public static String digestOf(List<String> subscription) {
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256")
                  .digest(String.join("\n", subscription).getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError(impossible);
    }
  }

  public static void subscribe(Connection connection, List<String> lines) throws SQLException {
    send(
        connection,
        SUBSCRIPTIONS_CHANNEL,
        Stream.concat(lines.stream(), Stream.of(END_OF_SUBSCRIPTION)).toList());
  }

  public static void sendHeartbeat(Connection connection, String token, String digest)
      throws SQLException {
    Jdbc.text(
        connection,
        "select pg_logical_emit_message(true, ?, ?::text), pg_notify(?, ?)",
        LOG_PREFIX,
        token + " " + digest,
        CHANGES_CHANNEL,
        "ECHO " + token);
  }

  /** Each notification begins with a number, because PostgreSQL sends equal ones only once. */
  static void send(Connection connection, String channel, List<String> messages)
      throws SQLException {
    List<StringBuilder> payloads = new ArrayList<>();
    StringBuilder last = null;
    for (String message : messages) {
      if (last == null || last.length() + message.length() > MAX_MESSAGE_LENGTH) {
        last = new StringBuilder("#" + payloads.size());
        payloads.add(last);
      }
      last.append('\t').append(message);
    }
    Jdbc.text(
        connection,
        "select count(pg_notify(?, payload)) from unnest(?::text[]) payload",
        channel,
        connection.createArrayOf("text", payloads.stream().map(String::valueOf).toArray()));
  }

  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
