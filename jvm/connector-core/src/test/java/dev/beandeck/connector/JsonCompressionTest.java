package dev.beandeck.connector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;

class JsonCompressionTest {

  @Test
  void aShortTextStaysAsItIs() {
    assertEquals("{\"a\":1}", JsonCompression.deflateIfLong("{\"a\":1}"));
  }

  @Test
  void aCallerMayDrawTheLineLower() {
    assertEquals("[1,2]", JsonCompression.deflateIfOver(5, "[1,2]"));
    assertTrue(JsonCompression.deflateIfOver(4, "[1,2]").startsWith("{\"deflated\":"));
  }

  @Test
  void aLongTextInflatesToItself() throws IOException {
    String json =
        new JsonObject().put("größen", new Random(1).longs(5_000).boxed().toList()).toJson();

    Matcher sent =
        Pattern.compile("\\{\"deflated\":\"([\\w=-]+)\"}")
            .matcher(JsonCompression.deflateIfLong(json));

    assertTrue(sent.matches());
    var deflated = new ByteArrayInputStream(Base64.getUrlDecoder().decode(sent.group(1)));
    try (var inflated = new InflaterInputStream(deflated)) {
      assertEquals(json, new String(inflated.readAllBytes(), UTF_8));
    }
  }
}
