package dev.beandeck.connector.hibernate.compat;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.LoadEventListener;

/**
 * A factory's load listeners. Hibernate's API removes one only by clearing them all, and until the
 * others were back every load would find nothing. Its private setter replaces them in one step.
 */
public final class LoadListeners {
  private final EventListenerGroup<LoadEventListener> group;
  private final Field listeners;
  private final Method setListeners;

  /** Fails where a listener could not be removed again. */
  public LoadListeners(SessionFactoryImplementor factory) {
    group = factory.getEventEngine().getListenerRegistry().getEventListenerGroup(EventType.LOAD);
    listeners = Internals.field(group.getClass(), "listeners");
    setListeners = Internals.method(group.getClass(), "setListeners", Object[].class);
  }

  public List<LoadEventListener> all() {
    var present = (LoadEventListener[]) Internals.read(group, listeners);
    return present == null ? List.of() : Arrays.asList(present);
  }

  public void add(LoadEventListener listener) {
    group.appendListener(listener);
  }

  public void remove(LoadEventListener listener) {
    Object others =
        all().stream().filter(other -> !listener.equals(other)).toArray(LoadEventListener[]::new);
    Internals.call(group, setListeners, others);
  }
}
