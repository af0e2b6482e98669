package dev.beandeck.agent;

import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;

/**
 * The jar as a program, which {@code beandeck attach} runs to load the agent into another JVM. Its
 * arguments are that JVM's process id and the file with the request.
 */
public final class Attacher {

  private static final int NOT_A_JVM = 3;
  private static final int NOT_A_JDK = 4;

  private Attacher() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length != 2) {
      System.err.println("Start a JVM with -javaagent:<this jar>, or run `beandeck attach PID`.");
      System.exit(2);
    }
    try {
      Class<?> machine = attachApi();
      // Attaching begins with a SIGQUIT, which ends a process that is not a JVM.
      if (!isListed(machine, arguments[0])) {
        System.exit(NOT_A_JVM);
      }
      Object jvm = machine.getMethod("attach", String.class).invoke(null, arguments[0]);
      machine
          .getMethod("loadAgent", String.class, String.class)
          .invoke(jvm, Agent.ownJar(), arguments[1]);
      machine.getMethod("detach").invoke(jvm);
    } catch (ClassNotFoundException runtimeOnly) {
      System.exit(NOT_A_JDK);
    } catch (InvocationTargetException failure) {
      System.err.println(failure.getCause().getMessage());
      System.exit(1);
    }
  }

  /** Java 8 keeps it in a jar of its own. */
  private static Class<?> attachApi() throws Exception {
    URL[] tools = {new File(System.getProperty("java.home"), "../lib/tools.jar").toURI().toURL()};
    return Class.forName("com.sun.tools.attach.VirtualMachine", true, new URLClassLoader(tools));
  }

  private static boolean isListed(Class<?> machine, String pid) throws Exception {
    Class<?> descriptor =
        Class.forName(machine.getName() + "Descriptor", true, machine.getClassLoader());
    for (Object jvm : (List<?>) machine.getMethod("list").invoke(null)) {
      if (descriptor.getMethod("id").invoke(jvm).equals(pid)) {
        return true;
      }
    }
    return false;
  }
}
