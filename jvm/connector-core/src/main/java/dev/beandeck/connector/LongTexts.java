package dev.beandeck.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.zip.Deflater;

/** Shrinks the long JSON texts that every console polls, since Jolokia compresses nothing. */
public final class LongTexts {

  /** Below this a text stays readable in JConsole, at no cost worth saving. */
  private static final int LONGEST_PLAIN = 8_192;

  private LongTexts() {}

  public static String deflateIfLong(String json) {
    return deflateIfOver(LONGEST_PLAIN, json);
  }

  public static String deflateIfOver(int longestPlain, String json) {
    if (json.length() <= longestPlain) {
      return json;
    }
    var deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      deflater.setInput(json.getBytes(UTF_8));
      deflater.finish();
      var deflated = new ByteArrayOutputStream();
      var buffer = new byte[LONGEST_PLAIN];
      while (!deflater.finished()) {
        deflated.write(buffer, 0, deflater.deflate(buffer));
      }
      // This alphabet has no slash, which an agent would escape.
      return "{\"deflated\":\""
          + Base64.getUrlEncoder().encodeToString(deflated.toByteArray())
          + "\"}";
    } finally {
      deflater.end();
    }
  }
}
