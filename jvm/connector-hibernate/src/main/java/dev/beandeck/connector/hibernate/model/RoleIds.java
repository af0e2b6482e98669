package dev.beandeck.connector.hibernate.model;

import dev.beandeck.connector.entries.IdFormat;
import dev.beandeck.connector.entries.IdValues;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;

/** Translates between ids as text, as Hibernate takes them, and within the keys of a cache. */
public final class RoleIds {
  /** These read the same in the database and in Java. A decimal may have another scale there. */
  private static final Set<Class<?>> PLAIN =
      Set.of(
          Long.class,
          Integer.class,
          Short.class,
          String.class,
          UUID.class,
          LocalDate.class,
          Boolean.class);

  private final Role role;
  private final Shape shape;
  private final List<Shape.Leaf> inKeyOrder;
  private final List<Shape.Leaf> byName;
  private final IdFormat format;

  public RoleIds(Role role) {
    this.role = role;
    EntityPersister owner = role.owner();
    shape = new Shape(owner.getIdentifierType(), role.factory());
    inKeyOrder =
        shape.leaves(shape.type().isComponentType() ? "" : owner.getIdentifierPropertyName());
    byName = inKeyOrder.stream().sorted(Comparator.comparing(Shape.Leaf::path)).toList();
    format =
        new IdFormat(
            role.name(),
            byName.stream()
                .map(leaf -> new IdFormat.Part(leaf.path(), leaf.type().getReturnedClass()))
                .toList());
  }

  public IdFormat format() {
    return format;
  }

  public List<Object> valuesOf(Object key) {
    return byName(shape.valuesIn(role.idIn(key)));
  }

  public String toText(Object key) {
    return format.toText(valuesOf(key));
  }

  /** The session is needed for a composite, and runs no SQL unless that holds an eager relation. */
  public Object idOf(List<Object> values, SessionImplementor session) {
    Iterator<Object> ordered =
        inKeyOrder.stream().map(leaf -> values.get(byName.indexOf(leaf))).iterator();
    return shape.type().assemble(shape.build(ordered), session, null);
  }

  /** The id of a row, from its key's columns as the database prints them. Empty if in doubt. */
  public Optional<String> fromColumnTexts(List<String> texts) {
    // Its key could be made only by loading the relation, whose row may have gone with this one.
    if (shape.holdsRelation()) {
      return Optional.empty();
    }
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < texts.size() && texts.size() == inKeyOrder.size(); i++) {
      if (inKeyOrder.get(i).type() instanceof BasicType<?> type
          && type.getValueConverter() == null
          && PLAIN.contains(type.getReturnedClass())
          && !texts.get(i).endsWith(" ")) {
        IdValues.parse(texts.get(i), type.getReturnedClass()).ifPresent(values::add);
      }
    }
    return values.size() == inKeyOrder.size()
        ? Optional.of(format.toText(byName(values)))
        : Optional.empty();
  }

  private List<Object> byName(List<Object> values) {
    return byName.stream().map(leaf -> values.get(inKeyOrder.indexOf(leaf))).toList();
  }
}
