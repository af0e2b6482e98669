package dev.beandeck.agent.server;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.jolokia.backend.BackendManager;
import org.jolokia.config.ConfigKey;
import org.jolokia.config.Configuration;
import org.jolokia.http.HttpRequestHandler;
import org.jolokia.restrictor.PolicyRestrictor;
import org.jolokia.util.LogHandler;
import org.jolokia.util.QuietLogHandler;

/** For Java 8 to 16. */
final class Jolokia1 implements Jolokia {

  private final BackendManager backend;
  private final HttpRequestHandler handler;

  Jolokia1(InputStream policy) {
    Configuration settings =
        new Configuration(
            ConfigKey.AGENT_ID, AGENT_ID, ConfigKey.MBEAN_QUALIFIER, "agent=" + AGENT_ID);
    LogHandler log = new QuietLogHandler();
    backend = new BackendManager(settings, log, new PolicyRestrictor(policy));
    handler = new HttpRequestHandler(settings, backend, log);
  }

  @Override
  public String answer(
      String client, String origin, InputStream body, Map<String, String[]> parameters)
      throws IOException {
    try {
      handler.checkAccess(null, client, origin);
      return handler.handlePostRequest("/jolokia/", body, "UTF-8", parameters).toJSONString();
    } catch (RuntimeException failure) {
      return handler.handleThrowable(failure).toJSONString();
    }
  }

  @Override
  public void close() {
    backend.destroy();
  }
}
