package dev.beandeck.agent;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Properties;
import java.util.function.UnaryOperator;
import java.util.jar.JarFile;

/**
 * The agent's entry point. It catches everything, because a JVM ends if {@code premain} throws.
 *
 * <p>The classes of this package stay in the JVM after a detach, and a later attach of a newer jar
 * runs them again. So they only load the runtime, hand it a request, and return its reply.
 */
public final class Agent {

  private static final String RUNTIME = "dev.beandeck.agent.runtime.AgentRuntime";
  private static final int QUIET_CLASSES_PER_SECOND = 50;
  private static final int MAX_WAIT_SECONDS = 60;

  private static UnaryOperator<Properties> runtime;
  private static Thread starter;

  /** Lets a second {@code beandeck detach} remove a node that the first could not. */
  private static String lastUrl = "";

  private Agent() {}

  /** For {@code -javaagent}. It returns at once, and the agent starts after the application. */
  public static synchronized void premain(String options, Instrumentation instrumentation) {
    try {
      // No lambda, whose first use would cost the application's main thread some 30 ms.
      starter =
          new Thread("beandeck-agent-start") {
            @Override
            public void run() {
              startLater(options, instrumentation);
            }
          };
      starter.setDaemon(true);
      starter.start();
    } catch (Throwable failure) {
      System.err.println("[beandeck] The agent did not start: " + failure);
    }
  }

  /** For the attach API. The argument names a file with the request, and the reply replaces it. */
  public static void agentmain(String file, Instrumentation instrumentation) {
    try {
      Properties request = new Properties();
      try (InputStream in = Files.newInputStream(Paths.get(file))) {
        request.load(in);
      }
      Properties reply = handle(request, instrumentation);
      try (OutputStream out = Files.newOutputStream(Paths.get(file))) {
        reply.store(out, null);
      }
    } catch (Throwable failure) {
      System.err.println("[beandeck] The agent could not handle a request: " + failure);
    }
  }

  private static void startLater(String options, Instrumentation instrumentation) {
    try {
      awaitStartUp();
      Properties request = new Properties();
      request.setProperty("command", "premain");
      request.setProperty("options", options == null ? "" : options);
      request.setProperty("jar", ownJar());
      String error = handle(request, instrumentation).getProperty("error");
      if (error != null) {
        System.err.println("[beandeck] The agent did not start. " + error);
      }
    } catch (InterruptedException detached) {
      Thread.currentThread().interrupt();
    } catch (Throwable failure) {
      System.err.println("[beandeck] The agent did not start: " + failure);
    }
  }

  /**
   * Waits until few classes are being loaded. An earlier start would slow the application's, and
   * would set up logging and JMX before a server has installed its own.
   */
  private static void awaitStartUp() throws InterruptedException {
    Thread.sleep(1_000);
    ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
    for (int second = 0; second < MAX_WAIT_SECONDS; second++) {
      long before = classes.getTotalLoadedClassCount();
      Thread.sleep(1_000);
      if (classes.getTotalLoadedClassCount() - before < QUIET_CLASSES_PER_SECOND) {
        return;
      }
    }
  }

  private static synchronized Properties handle(
      Properties request, Instrumentation instrumentation) {
    if (starter != null && request.getProperty("command").equals("detach")) {
      starter.interrupt();
    }
    Properties reply = new Properties();
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    try {
      if (runtime == null) {
        runtime = load(request.getProperty("jar"), instrumentation);
      }
      thread.setContextClassLoader(runtime.getClass().getClassLoader());
      reply = runtime.apply(request);
    } catch (Throwable failure) {
      reply.setProperty("error", failure.toString());
    } finally {
      thread.setContextClassLoader(own);
    }
    if (!reply.containsKey("running")) {
      runtime = null;
    }
    lastUrl = reply.getProperty("url", lastUrl);
    reply.setProperty("lastUrl", lastUrl);
    return reply;
  }

  @SuppressWarnings("unchecked")
  private static UnaryOperator<Properties> load(String path, Instrumentation instrumentation)
      throws IOException, ReflectiveOperationException {
    // The garbage collector closes it. A request that began before a detach may still load classes.
    JarFile jar = new JarFile(path);
    return (UnaryOperator<Properties>)
        IsolatedLoader.forRuntime(jar)
            .loadClass(RUNTIME)
            .getConstructor(Instrumentation.class)
            .newInstance(instrumentation);
  }

  static String ownJar() throws URISyntaxException {
    return new File(Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI())
        .getPath();
  }
}
