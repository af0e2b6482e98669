package dev.beandeck.connector.naming;

import java.net.URL;
import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What tells a unit from others of its name. All but the deployment outlast a restart.
 *
 * @param source a digest of where the unit's data is
 * @param deployment differs for each class loader that the application has had
 */
public record UnitOrigin(
    String declaredName, String application, String source, String deployment) {

  private static final Set<String> BUILD_FOLDERS =
      Set.of(
          "",
          "classes",
          "test-classes",
          "target",
          "build",
          "java",
          "resources",
          "main",
          "bin",
          "lib");
  private static final Pattern VERSION_AND_EXTENSION =
      Pattern.compile("(##.*|%23%23.*|~.*|-\\d+(\\.\\d+)+.*|[._][wje]ar)$");

  /** The root is the folder or archive that declares the unit, and may be null. */
  public static UnitOrigin of(
      String declaredName, URL root, String dataSource, ClassLoader loader) {
    return new UnitOrigin(
        declaredName,
        applicationAt(root == null ? "" : root.toString()),
        HexFormat.of().toHexDigits(dataSource.hashCode()),
        Integer.toHexString(System.identityHashCode(loader)));
  }

  /** Only the archive's own name, without its version: servers unpack to a new folder each time. */
  static String applicationAt(String root) {
    String archive = root.replaceFirst("/!?(WEB|BOOT)-INF/.*", "").replace("!", "");
    String[] folders = archive.split("[/:]", -1);
    for (int i = folders.length - 1; i > 0; i--) {
      if (!BUILD_FOLDERS.contains(folders[i])) {
        return VERSION_AND_EXTENSION.matcher(folders[i]).replaceFirst("");
      }
    }
    return "application";
  }
}
