package dev.beandeck.agent.server;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import org.jolokia.server.core.config.StaticConfiguration;
import org.jolokia.server.core.config.SystemPropertyMode;
import org.jolokia.server.core.http.HttpRequestHandler;
import org.jolokia.server.core.request.BadRequestException;
import org.jolokia.server.core.request.EmptyResponseException;
import org.jolokia.server.core.restrictor.policy.PolicyRestrictor;
import org.jolokia.server.core.service.JolokiaServiceManagerFactory;
import org.jolokia.server.core.service.api.JolokiaContext;
import org.jolokia.server.core.service.api.JolokiaServiceManager;
import org.jolokia.server.core.service.impl.QuietLogHandler;
import org.jolokia.server.core.util.jmx.DefaultMBeanServerAccess;
import org.jolokia.service.jmx.LocalRequestHandler;
import org.jolokia.service.serializer.JolokiaSerializer;

/** For Java 17 and later. It has no discovery, history, notifications or proxy mode. */
final class Jolokia2 implements Jolokia {

  private final JolokiaServiceManager services;
  private final JolokiaContext context;
  private final HttpRequestHandler handler;

  Jolokia2(InputStream policy) {
    Map<String, String> settings = new HashMap<>();
    settings.put("agentId", AGENT_ID);
    settings.put("disableDetectors", "true");
    settings.put("allowDnsReverseLookup", "false");
    services =
        JolokiaServiceManagerFactory.createJolokiaServiceManager(
            new StaticConfiguration(settings, null, SystemPropertyMode.NEVER),
            new QuietLogHandler(),
            new PolicyRestrictor(policy));
    services.addService(new JolokiaSerializer());
    services.addService(new LocalRequestHandler(1_000));
    context = services.start();
    handler = new HttpRequestHandler(context);
  }

  @Override
  public String answer(
      String client, String origin, InputStream body, Map<String, String[]> parameters)
      throws IOException {
    try {
      handler.checkAccess("http", null, client, origin);
      return handler.handlePostRequest("/jolokia/", body, "UTF-8", parameters).toJSONString();
    } catch (BadRequestException | EmptyResponseException malformed) {
      throw new IllegalArgumentException(malformed.getMessage(), malformed);
    } catch (RuntimeException failure) {
      return handler.handleThrowable(failure).toJSONString();
    }
  }

  @Override
  public void close() {
    services.stop();
    // Stopping leaves two listeners in the MBean server, which would keep the agent in memory.
    DefaultMBeanServerAccess access = (DefaultMBeanServerAccess) context.getMBeanServerAccess();
    access.unregisterFromMBeanNotifications();
  }
}
