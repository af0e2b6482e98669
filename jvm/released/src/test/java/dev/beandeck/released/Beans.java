package dev.beandeck.released;

import java.lang.management.ManagementFactory;
import java.util.Collections;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** Reaches the connector by its MBeans' names alone, so that no internal class is pinned. */
final class Beans {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private Beans() {}

  static String snapshot(String keys) throws JMException {
    return (String) SERVER.getAttribute(nameOf(keys), "Snapshot");
  }

  static Object invoke(String keys, String operation, String... arguments) throws JMException {
    String[] signature =
        Collections.nCopies(arguments.length, String.class.getName()).toArray(String[]::new);
    return SERVER.invoke(nameOf(keys), operation, arguments, signature);
  }

  private static ObjectName nameOf(String keys) throws JMException {
    return new ObjectName("beandeck:" + keys);
  }
}
