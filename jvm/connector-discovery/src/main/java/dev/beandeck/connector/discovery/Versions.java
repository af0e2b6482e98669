package dev.beandeck.connector.discovery;

import java.security.CodeSource;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a library's version from the jar that it was loaded from. */
final class Versions {

  /** The innermost jar of a location such as {@code jar:nested:/app.jar/!BOOT-INF/lib/a.jar!/}. */
  private static final Pattern JAR = Pattern.compile("([^/]+)\\.jar[!/]*$");

  /** Ehcache's jar ends with the classifier jakarta, which is no part of its version. */
  private static final Pattern VERSION = Pattern.compile("[-_](\\d+\\.\\d+.*?)(-jakarta)?$");

  private Versions() {}

  /** Null if it is unknown. */
  static String of(Library library, Class<?> marker) {
    CodeSource source = marker.getProtectionDomain().getCodeSource();
    Package manifest = marker.getPackage();
    return of(
        library,
        source == null ? "" : String.valueOf(source.getLocation()),
        manifest == null ? null : manifest.getImplementationVersion());
  }

  static String of(Library library, String location, String manifestVersion) {
    Matcher jar = JAR.matcher(location);
    // A jar with the whole application in it has the application's version, in name and manifest.
    if (!jar.find() || !library.isOwnJar(jar.group(1))) {
      return null;
    }
    Matcher version = VERSION.matcher(jar.group(1));
    if (version.find()) {
      return version.group(1);
    }
    // EclipseLink's manifest adds the time of the build and a whole commit hash.
    return manifestVersion == null ? null : manifestVersion.replaceFirst("\\.v\\d{8}.*", "");
  }
}
