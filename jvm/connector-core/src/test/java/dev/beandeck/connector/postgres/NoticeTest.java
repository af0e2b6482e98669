package dev.beandeck.connector.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.beandeck.connector.SeededTexts;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class NoticeTest {

  private static final List<String> TEXTS =
      SeededTexts.madeOf("%", "%2", "%26", "&", "=", "+", "\n", "\r", ":", "'", "9", "я", "😀");

  @Test
  void anyKeyReadsBack() {
    for (String text : TEXTS) {
      String encoded = URLEncoder.encode(text, UTF_8);
      Notice notice = Notice.parse("UPDATE:7:1\n" + encoded + "=" + encoded, 1).orElseThrow();
      assertEquals(List.of(Map.of(text, text)), notice.rows());
    }
  }

  @Test
  void whateverFollowsTheHeadTheTableIsStillNamed() {
    for (String text : TEXTS) {
      assertEquals(7, Notice.parse("DELETE:7:" + text, 1).orElseThrow().tableOid(), text);
      assertEquals(Optional.empty(), Notice.parse(text, 1));
    }
  }
}
