package dev.beandeck.lab.model;

import java.util.UUID;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.mappings.converters.Converter;
import org.eclipse.persistence.sessions.Session;

/** Stores a UUID as applications on JPA 2.2 commonly do. */
public final class UuidAsText implements Converter {
  private static final long serialVersionUID = 1;

  @Override
  public Object convertObjectValueToDataValue(Object value, Session session) {
    return value == null ? null : value.toString();
  }

  @Override
  public Object convertDataValueToObjectValue(Object value, Session session) {
    return value == null ? null : UUID.fromString(value.toString());
  }

  @Override
  public boolean isMutable() {
    return false;
  }

  @Override
  public void initialize(DatabaseMapping mapping, Session session) {
    mapping.getField().setType(String.class);
  }
}
