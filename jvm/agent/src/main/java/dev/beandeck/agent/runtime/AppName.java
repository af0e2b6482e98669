package dev.beandeck.agent.runtime;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;

/** Names an application that nobody has named. Every node of it must arrive at the same name. */
final class AppName {

  private static final Pattern DEPLOYED = Pattern.compile("--deploy\\s+([^\\s:]+)");
  private static final Pattern RUN_BY_GLASSFISH =
      Pattern.compile("(?:glassfish-embedded|UberMain).*?\\s([^\\s=]+\\.[we]ar)(?:\\s|$)");
  private static final Pattern ARCHIVE = Pattern.compile("^(.*?\\.[jw]ar)(\\s|$)");
  private static final Pattern VERSION_AND_EXTENSION =
      Pattern.compile("(-\\d+(\\.\\d+)+.*|\\.[jwe]ar)$");
  private static final Pattern SAYS_NOTHING =
      Pattern.compile("(?i)|main|app|server|launcher|bootstrap|startup");
  private static final Pattern BUILT_IN_WEB_APP =
      Pattern.compile("|docs|examples|manager|host-manager");
  private static final int MAX_LENGTH = 100;

  private AppName() {}

  /** The Spring name may be null. */
  static String guess(String springName) {
    List<String> webApps = tomcatWebApps();
    webApps.addAll(wildFlyDeployments());
    String name =
        springName != null
            ? springName
            : webApps.size() == 1
                ? webApps.get(0)
                : fromCommand(System.getProperty("sun.java.command", ""));
    String plain = name.replaceAll("[/\\\\\\p{Cntrl}]+", "-").trim();
    return plain.substring(0, Math.min(plain.length(), MAX_LENGTH));
  }

  /** The command is the main class or jar, followed by the program's arguments. */
  static String fromCommand(String command) {
    Matcher deployed = DEPLOYED.matcher(command);
    Matcher archive = ARCHIVE.matcher(command);
    if (deployed.find()) {
      return archiveName(deployed.group(1));
    }
    Matcher runByGlassFish = RUN_BY_GLASSFISH.matcher(command);
    if (runByGlassFish.find()) {
      return archiveName(runByGlassFish.group(1));
    }
    if (command.contains("jboss-modules.jar")) {
      return "wildfly";
    }
    String main = command.split("\\s", 2)[0];
    boolean isClass = main.matches("([\\w.]+/)?[\\w.$]*\\b[A-Z][\\w$]*");
    return !isClass && archive.find() ? archiveName(archive.group(1)) : className(main);
  }

  private static String archiveName(String path) {
    String file = path.replaceFirst("[/\\\\]+$", "").replaceFirst(".*[/\\\\]", "");
    return VERSION_AND_EXTENSION.matcher(file).replaceFirst("");
  }

  /** A class such as {@code com.acme.billing.Main} is named after its package. */
  private static String className(String name) {
    String[] parts = name.replaceFirst("(Application|App|Main)(Kt)?$", "").split("[./]", -1);
    for (int i = parts.length - 1; i >= 0; i--) {
      if (!SAYS_NOTHING.matcher(parts[i]).matches()) {
        String words = parts[i].replaceAll("([a-z\\d])([A-Z])", "$1-$2").toLowerCase(Locale.ROOT);
        return words.equals("catalina") ? "tomcat" : words;
      }
    }
    return "java";
  }

  /** From the files, because the server lists a deployment only once it has started. */
  private static List<String> wildFlyDeployments() {
    List<String> names = new ArrayList<>();
    String base = System.getProperty("jboss.server.base.dir");
    String[] files = base == null ? null : new File(base, "deployments").list();
    for (String file : files == null ? new String[0] : files) {
      if (file.matches(".*\\.[we]ar")) {
        names.add(file.equals("ROOT.war") ? "wildfly" : archiveName(file));
      }
    }
    return names;
  }

  private static List<String> tomcatWebApps() {
    List<String> paths = new ArrayList<>();
    try {
      ObjectName modules = new ObjectName("Catalina:j2eeType=WebModule,*");
      for (ObjectName module :
          ManagementFactory.getPlatformMBeanServer().queryNames(modules, null)) {
        String path = module.getKeyProperty("name").replaceAll("^//[^/]*/|##.*", "");
        if (!BUILT_IN_WEB_APP.matcher(path).matches()) {
          paths.add(path);
        }
      }
    } catch (MalformedObjectNameException impossible) {
      throw new IllegalStateException(impossible);
    }
    return paths;
  }
}
