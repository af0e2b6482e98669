package dev.beandeck.connector.eclipselink;

import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.eclipselink.notifications.SessionNotifications;
import dev.beandeck.connector.notifications.ChangeFeed;
import dev.beandeck.connector.notifications.ChangeSource;
import dev.beandeck.connector.notifications.ChangeSource.Scripts;
import java.util.Optional;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.sessions.AbstractSession;
import org.eclipse.persistence.platform.database.events.DatabaseEventListener;
import org.eclipse.persistence.sessions.Session;
import org.eclipse.persistence.sessions.server.ServerSession;

/**
 * Invalidates cached entities when their rows change in PostgreSQL, whoever changed them. Name this
 * class in the property {@code eclipselink.cache.database-event-listener}. It uses triggers, unless
 * the property {@code beandeck.notifications} names another method.
 */
public final class PostgresEventListener implements DatabaseEventListener, ChangeSource {

  private volatile SessionNotifications notifications;

  @Override
  public void initialize(ClassDescriptor descriptor, AbstractSession session) {
    // Descriptors are read at registration, when their tables and inheritance are complete.
  }

  @Override
  public void register(Session session) {
    if (session instanceof ServerSession server) {
      notificationsOf(server).start("triggers");
    }
  }

  @Override
  public void remove(Session session) {
    if (notifications != null) {
      notifications.source().close();
    }
  }

  @Override
  public ChangeFeed feed() {
    return notifications.source().feed();
  }

  @Override
  public Outcome probe() {
    return notifications.source().probe();
  }

  @Override
  public Outcome reregister() {
    return notifications.source().reregister();
  }

  @Override
  public Optional<Scripts> scripts() {
    return notifications.source().scripts();
  }

  synchronized SessionNotifications notificationsOf(ServerSession session) {
    if (notifications == null) {
      notifications = new SessionNotifications(session);
    }
    return notifications;
  }
}
