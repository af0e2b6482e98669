package dev.beandeck.agent.runtime;

import dev.beandeck.agent.discovery.JvmApplication;
import dev.beandeck.agent.server.Engine;
import dev.beandeck.agent.server.JolokiaServer;
import dev.beandeck.connector.discovery.JavaVersion;
import dev.beandeck.connector.discovery.Scanner;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.security.GeneralSecurityException;
import java.util.Properties;
import java.util.function.UnaryOperator;
import javax.management.JMException;

/**
 * Starts and stops the agent's parts. A request's {@code command} is {@code premain}, {@code
 * attach}, {@code status} or {@code detach}. The reply has {@code running} for as long as the entry
 * class must keep this object, and {@code error} if the command failed.
 */
public final class AgentRuntime implements UnaryOperator<Properties> {

  private final JvmApplication application;
  private Options options;
  private Engine engine;
  private JolokiaServer server;
  private DialIn dialIn;
  private Scanner scanner;
  private ConsoleRegistration registration;

  public AgentRuntime(Instrumentation instrumentation) {
    application = new JvmApplication(instrumentation);
  }

  @Override
  public Properties apply(Properties request) {
    Properties reply = new Properties();
    boolean wasRunning = engine != null;
    reply.setProperty("wasRunning", String.valueOf(wasRunning));
    try {
      run(request, reply);
    } catch (IOException
        | JMException
        | GeneralSecurityException
        | RuntimeException
        | LinkageError failure) {
      boolean explained = failure instanceof IllegalArgumentException;
      reply.setProperty("error", explained ? failure.getMessage() : failure.toString());
      if (!wasRunning) {
        stop();
      }
    }
    if (engine != null) {
      reply.setProperty("running", "true");
    }
    return reply;
  }

  private void run(Properties request, Properties reply)
      throws IOException, JMException, GeneralSecurityException {
    String command = request.getProperty("command");
    if (command.equals("premain")) {
      Options given = Options.ofJavaAgent(request.getProperty("options"), System.getenv());
      start(given);
      register(given);
    } else if (command.equals("attach")) {
      Options given = Options.ofRequest(request);
      start(given);
      options.takeNodeNameOf(given);
      if (server == null && given.token() != null) {
        register(given);
        dialIn.awaitFirstAttempt();
      }
    }
    if (engine != null) {
      if (server != null) {
        reply.putAll(server.address());
      }
      reply.setProperty("app", appName());
      if (options.node() != null) {
        reply.setProperty("node", options.node());
      }
      if (dialIn != null) {
        dialIn.describe(reply);
      }
      if (command.equals("detach")) {
        reply.setProperty("signedOff", String.valueOf(stop()));
        Log.print("The agent has been detached.");
      }
    }
  }

  private void start(Options given) throws IOException, JMException, GeneralSecurityException {
    if (engine != null) {
      return;
    }
    options = given;
    engine = new Engine(given.policy(), given.isReadOnly());
    if (given.listens()) {
      server = JolokiaServer.start(engine, given.host(), given.port(), given.usesTls());
      Log.print("The agent is listening at " + server.address().get("url"));
    }
    scanner = new Scanner(application, Log::print);
    scanner.start();
    if (!JavaVersion.runsIntegrations()) {
      Log.print(
          "This is Java "
              + JavaVersion.release()
              + ", so only its stock MBeans are shown."
              + " Watching caches and pools needs Java 17 or later.");
    }
  }

  private void register(Options given) {
    if (given.token() == null) {
      Log.print(
          "BEANDECK_TOKEN is not set, so this JVM has not joined a console."
              + " Set it, or run `beandeck attach` with the process id.");
    } else if (server == null && dialIn == null) {
      dialIn =
          new DialIn(
              given,
              engine,
              application::isStarting,
              () -> given.app() != null ? given.app() : appName());
      dialIn.start();
    } else if (server != null && registration == null) {
      registration =
          new ConsoleRegistration(given, server.address(), application::isStarting, this::appName);
      registration.start();
    }
  }

  private String appName() {
    return options.app() != null ? options.app() : AppName.guess(application.springName());
  }

  /** Returns whether the agent has taken its own node out of the console. */
  private boolean stop() {
    boolean signedOff = dialIn != null && dialIn.stop();
    if (server != null) {
      server.close();
    }
    if (engine != null) {
      engine.close();
      engine = null;
    }
    if (scanner != null) {
      scanner.close();
    }
    return signedOff || (registration != null && registration.unregister());
  }
}
