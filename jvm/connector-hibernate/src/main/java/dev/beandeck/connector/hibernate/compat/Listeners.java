package dev.beandeck.connector.hibernate.compat;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.spi.EventType;

/**
 * A factory's listeners for one kind of event. Hibernate's API removes one only by clearing them
 * all, and until the others were back every load would find nothing. Its private setter replaces
 * them in one step.
 */
public final class Listeners<T> {

  private final Class<?> kind;
  private final EventListenerGroup<T> group;
  private final Field listeners;
  private final Method setListeners;

  /** Fails where a listener could not be removed again. */
  public Listeners(SessionFactoryImplementor factory, EventType<T> event) {
    kind = event.baseListenerInterface();
    group = factory.getEventEngine().getListenerRegistry().getEventListenerGroup(event);
    listeners = Internals.field(group.getClass(), "listeners");
    setListeners = Internals.method(group.getClass(), "setListeners", Object[].class);
  }

  public List<Object> all() {
    var present = (Object[]) Internals.read(group, listeners);
    return present == null ? List.of() : Arrays.asList(present);
  }

  public void addFirst(T listener) {
    group.prependListener(listener);
  }

  public void add(T listener) {
    group.appendListener(listener);
  }

  public void remove(T listener) {
    Object others =
        all().stream()
            .filter(other -> !listener.equals(other))
            .toArray(size -> (Object[]) Array.newInstance(kind, size));
    Internals.call(group, setListeners, others);
  }
}
