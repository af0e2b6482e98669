package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ChangeMessageTest {

  private static final List<String> PIECES =
      List.of("", "%", "%2", "%26", "&", "=", "+", "\n", "\r", ":", "'", "9", "я", "😀");

  /** Every sequence of up to four pieces. */
  private static final List<String> TEXTS = extended(extended(extended(PIECES)));

  @Test
  void anyKeyReadsBack() {
    for (String text : TEXTS) {
      String encoded = URLEncoder.encode(text, UTF_8);
      ChangeMessage message =
          ChangeMessage.parse("UPDATE:7:1\n" + encoded + "=" + encoded, 1).orElseThrow();
      assertEquals(List.of(Map.of(text, text)), message.rows());
    }
  }

  @Test
  void whateverFollowsTheHeadTheTableIsStillNamed() {
    for (String text : TEXTS) {
      assertEquals(7, ChangeMessage.parse("DELETE:7:" + text, 1).orElseThrow().tableOid(), text);
      assertEquals(Optional.empty(), ChangeMessage.parse(text, 1));
    }
  }

  private static List<String> extended(List<String> texts) {
    return texts.stream().flatMap(text -> PIECES.stream().map(text::concat)).toList();
  }
}
