package dev.beandeck.connector;

import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;

/** The name of a connector bean. Values are quoted, so any text is safe in one. */
public final class BeanName {

  private final String text;

  private BeanName(String text) {
    this.text = text;
  }

  public static BeanName ofType(String type) {
    return new BeanName("beandeck:type=" + type);
  }

  public BeanName with(String key, String value) {
    return new BeanName(text + "," + key + "=" + ObjectName.quote(value));
  }

  /** Matches the beans that have these keys, and any others. */
  public ObjectName toPattern() {
    return new BeanName(text + ",*").toObjectName();
  }

  public ObjectName toObjectName() {
    try {
      return new ObjectName(text);
    } catch (MalformedObjectNameException malformed) {
      throw new IllegalArgumentException(text, malformed);
    }
  }

  @Override
  public String toString() {
    return text;
  }
}
