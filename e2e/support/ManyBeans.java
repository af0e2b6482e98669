import java.lang.management.ManagementFactory;
import javax.management.ObjectName;

/** A JVM with 4,000 MBeans, and one whose attributes are spelt as WildFly spells them. */
public class ManyBeans {
  public interface ServerMBean {
    default String getpassword() { return "planted"; }
    default String getsystemProperties() { return "planted"; }
    default String getinputArguments() { return "planted"; }
    default String getname() { return "ordinary"; }
  }

  public static class Server implements ServerMBean {}

  public static void main(String[] args) throws Exception {
    var server = ManagementFactory.getPlatformMBeanServer();
    server.registerMBean(new Server(), new ObjectName("jboss.as:core-service=platform-mbean,type=runtime"));
    for (int route = 0; route < 4_000; route++) {
      server.registerMBean(new Server(), new ObjectName("routes:name=route" + route));
    }
    System.out.println("READY");
    Thread.sleep(Long.MAX_VALUE);
  }
}
