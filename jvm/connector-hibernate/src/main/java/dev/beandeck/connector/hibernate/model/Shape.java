package dev.beandeck.connector.hibernate.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.type.ComponentType;
import org.hibernate.type.ManyToOneType;
import org.hibernate.type.Type;

/**
 * The form in which Hibernate caches a value of some type: an array for a composite, the id for a
 * relation, and in the end basic values, its leaves.
 */
record Shape(Type type, SessionFactoryImplementor factory) {
  /** A basic value, and the attributes that lead to it. */
  record Leaf(String path, Type type) {
    boolean isSame(Object left, Object right) {
      if (left == null || right == null) {
        return left == null && right == null;
      }
      Class<?> own = type.getReturnedClass();
      return own.isInstance(left) && own.isInstance(right) && type.isEqual(left, right);
    }
  }

  /** A collection, and the inverse side of a relation, have none. */
  List<Leaf> leaves(String path) {
    if (type instanceof ManyToOneType relation) {
      return target(relation).leaves(path);
    }
    if (type instanceof ComponentType composite) {
      String prefix = path.isEmpty() ? "" : path + ".";
      return IntStream.range(0, composite.getSubtypes().length)
          .boxed()
          .flatMap(
              i -> part(composite, i).leaves(prefix + composite.getPropertyNames()[i]).stream())
          .toList();
    }
    return type.isAssociationType() ? List.of() : List.of(new Leaf(path, type));
  }

  boolean holdsRelation() {
    return type instanceof ComponentType composite
        ? IntStream.range(0, composite.getSubtypes().length)
            .anyMatch(i -> part(composite, i).holdsRelation())
        : type.isAssociationType();
  }

  /** One for each leaf. */
  List<Object> valuesIn(Object cached) {
    if (type instanceof ManyToOneType relation) {
      return target(relation).valuesIn(cached);
    }
    List<Object> values = new ArrayList<>();
    if (type instanceof ComponentType composite) {
      for (int i = 0; i < composite.getSubtypes().length; i++) {
        // Some key factories keep a composite as the object that it is.
        Object part =
            cached == null
                ? null
                : cached instanceof Object[] parts
                    ? parts[i]
                    : composite.getPropertyValue(cached, i);
        values.addAll(part(composite, i).valuesIn(part));
      }
    } else if (!type.isAssociationType()) {
      values.add(cached);
    }
    return values;
  }

  /** The inverse of {@link #valuesIn}, for an id. */
  Serializable build(Iterator<Object> values) {
    if (type instanceof ManyToOneType relation) {
      return target(relation).build(values);
    }
    if (type instanceof ComponentType composite) {
      var parts = new Serializable[composite.getSubtypes().length];
      Arrays.setAll(parts, i -> part(composite, i).build(values));
      return parts;
    }
    return (Serializable) values.next();
  }

  private Shape target(ManyToOneType relation) {
    return new Shape(relation.getAssociatedEntityPersister(factory).getIdentifierType(), factory);
  }

  private Shape part(ComponentType composite, int index) {
    return new Shape(composite.getSubtypes()[index], factory);
  }
}
