package dev.beandeck.lab.se;

import java.util.Locale;
import org.eclipse.persistence.platform.server.glassfish.GlassfishPlatform;
import org.eclipse.persistence.services.mbean.MBeanRuntimeServicesMBean;
import org.eclipse.persistence.sessions.DatabaseSession;
import org.eclipse.persistence.sessions.Session;

/** Registers another server's runtime MBean, named by {@code lab.services}, without that server. */
public final class ChosenServicesPlatform extends GlassfishPlatform {
  public ChosenServicesPlatform(DatabaseSession session) {
    super(session);
  }

  @Override
  public void prepareServerSpecificServicesMBean() {
    String server = System.getProperty("lab.services");
    String name =
        "org.eclipse.persistence.services.%s.MBean%sRuntimeServices"
            .formatted(server.toLowerCase(Locale.ROOT), server);
    try {
      setRuntimeServicesMBean(
          Class.forName(name)
              .asSubclass(MBeanRuntimeServicesMBean.class)
              .getConstructor(Session.class)
              .newInstance(getDatabaseSession()));
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException("Cannot create " + name, failure);
    }
  }
}
