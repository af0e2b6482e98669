package dev.beandeck.agent.server;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/**
 * Jolokia's protocol engine, used as a library. Its own agent would take settings and a password
 * from the application's environment.
 */
interface Jolokia extends AutoCloseable {

  /** In the names of the MBeans that Jolokia registers for itself. */
  String AGENT_ID = "beandeck";

  /**
   * Answers the JSON of one POST. The origin may be null.
   *
   * @throws IllegalArgumentException if the request is malformed
   */
  String answer(String client, String origin, InputStream body, Map<String, String[]> parameters)
      throws IOException;

  @Override
  void close();
}
