package dev.beandeck.connector.hibernate.compat;

import dev.beandeck.connector.Internals;
import java.lang.reflect.Field;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * A factory's observers, which Hibernate's API can neither list nor remove. A change replaces the
 * list, because a factory that is still starting may be iterating over it.
 */
public final class ObserverChain {
  private final Object chain;
  private final Field observers;

  public ObserverChain(SessionFactoryImplementor factory) {
    // The field's name differs between Hibernate 6 and 7.
    Field field =
        Internals.field(
            factory.getClass(),
            "observer chain",
            found -> found.getType().getSimpleName().equals("SessionFactoryObserverChain"));
    chain = Internals.read(factory, field);
    observers = Internals.field(chain.getClass(), "observers");
  }

  public boolean anyMatch(Predicate<SessionFactoryObserver> test) {
    return all().anyMatch(test);
  }

  public void add(SessionFactoryObserver observer) {
    replaceWith(Stream.concat(all(), Stream.of(observer)));
  }

  public void removeIf(Predicate<SessionFactoryObserver> test) {
    if (anyMatch(test)) {
      replaceWith(all().filter(test.negate()));
    }
  }

  public Stream<SessionFactoryObserver> all() {
    List<?> list = (List<?>) Internals.read(chain, observers);
    return Stream.of(list == null ? new Object[0] : list.toArray())
        .map(SessionFactoryObserver.class::cast);
  }

  private void replaceWith(Stream<SessionFactoryObserver> wanted) {
    Internals.write(chain, observers, new CopyOnWriteArrayList<>(wanted.toList()));
  }
}
