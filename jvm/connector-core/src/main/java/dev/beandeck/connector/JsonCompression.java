package dev.beandeck.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.zip.Deflater;

/** Compresses the long JSON that every console polls, because Jolokia compresses nothing. */
public final class JsonCompression {

  /** Shorter JSON stays readable in JConsole, and compressing it would save little. */
  private static final int MAX_UNCOMPRESSED = 8_192;

  private JsonCompression() {}

  public static String deflateIfLong(String json) {
    return deflateIfOver(MAX_UNCOMPRESSED, json);
  }

  public static String deflateIfOver(int maxUncompressed, String json) {
    if (json.length() <= maxUncompressed) {
      return json;
    }
    var deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      deflater.setInput(json.getBytes(UTF_8));
      deflater.finish();
      var deflated = new ByteArrayOutputStream();
      var buffer = new byte[MAX_UNCOMPRESSED];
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
