package dev.beandeck.agent;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.security.cert.Certificate;
import java.util.Collections;
import java.util.Enumeration;
import java.util.function.UnaryOperator;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/**
 * Loads from some folders of the agent's jar. It looks there before it asks its parent, because the
 * application may have another version of the connector.
 *
 * <p>The runtime's loader also makes the loaders for the connector. It does so as a function from a
 * library's loader, because the runtime sees no class of the application's class path, not even
 * this one.
 */
final class IsolatedLoader extends ClassLoader implements UnaryOperator<ClassLoader> {

  /** The interfaces between the runtime and the connector, which both must see as one class. */
  private static final String SHARED_PACKAGE = "dev.beandeck.connector.discovery.";

  /**
   * A thread keeps the domains of all classes that were on the stack when it was created. The
   * default domain names its loader, which such a thread would then keep alive after a detach.
   */
  private static final ProtectionDomain DOMAIN =
      new ProtectionDomain(new CodeSource(null, (Certificate[]) null), null, null, null);

  static {
    registerAsParallelCapable();
  }

  private final JarFile jar;
  private final ClassLoader runtime;
  private final String[] folders;

  private IsolatedLoader(JarFile jar, ClassLoader parent, ClassLoader runtime, String... folders) {
    super(parent);
    this.jar = jar;
    this.runtime = runtime;
    this.folders = folders;
  }

  static ClassLoader forRuntime(JarFile jar) {
    ClassLoader platform = getSystemClassLoader();
    while (platform.getParent() != null) {
      platform = platform.getParent();
    }
    // The class file version of Java 17, which Jolokia 2 needs.
    boolean modern = Double.parseDouble(System.getProperty("java.class.version")) >= 61;
    return new IsolatedLoader(jar, platform, null, "runtime", modern ? "jolokia-2" : "jolokia-1");
  }

  @Override
  public ClassLoader apply(ClassLoader library) {
    return new IsolatedLoader(jar, library, this, "connector");
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (runtime != null && name.startsWith(SHARED_PACKAGE)) {
      return runtime.loadClass(name);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      JarEntry entry = entryOf(name.replace('.', '/') + ".class");
      return entry == null ? super.loadClass(name, resolve) : define(name, entry);
    }
  }

  @Override
  public InputStream getResourceAsStream(String name) {
    JarEntry entry = entryOf(name);
    try {
      return entry == null ? super.getResourceAsStream(name) : jar.getInputStream(entry);
    } catch (IOException unreadable) {
      return null;
    }
  }

  @Override
  protected URL findResource(String name) {
    JarEntry entry = entryOf(name);
    try {
      return entry == null
          ? null
          : new URL("jar:" + new File(jar.getName()).toURI() + "!/" + entry.getName());
    } catch (MalformedURLException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  @Override
  protected Enumeration<URL> findResources(String name) {
    URL url = findResource(name);
    return url == null
        ? Collections.emptyEnumeration()
        : Collections.enumeration(Collections.singleton(url));
  }

  private Class<?> define(String name, JarEntry entry) throws ClassNotFoundException {
    try (DataInputStream in = new DataInputStream(jar.getInputStream(entry))) {
      byte[] code = new byte[(int) entry.getSize()];
      in.readFully(code);
      return defineClass(name, code, 0, code.length, DOMAIN);
    } catch (IOException unreadable) {
      throw new ClassNotFoundException(name, unreadable);
    }
  }

  private JarEntry entryOf(String path) {
    for (String folder : folders) {
      JarEntry entry = jar.getJarEntry("isolated/" + folder + "/" + path);
      if (entry != null) {
        return entry;
      }
    }
    return null;
  }
}
