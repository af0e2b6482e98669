package dev.beandeck.lab.beans;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** MBeans for the browser to find: a crowd of small ones, and one with something of everything. */
public final class LabBeans {
  private LabBeans() {}

  public static int register(int count) throws JMException {
    replace("lab:type=Workbench", new Workbench());
    for (int number = 0; number < count; number++) {
      replace(
          "lab.crowd:type=Item,shelf=%02d,name=item-%04d".formatted(number / 100, number),
          new Item(number));
    }
    return count;
  }

  private static void replace(String name, Object bean) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    var objectName = new ObjectName(name);
    if (server.isRegistered(objectName)) {
      server.unregisterMBean(objectName);
    }
    server.registerMBean(bean, objectName);
  }

  public interface ItemMXBean {
    int getNumber();
  }

  private record Item(int number) implements ItemMXBean {
    @Override
    public int getNumber() {
      return number;
    }
  }
}
