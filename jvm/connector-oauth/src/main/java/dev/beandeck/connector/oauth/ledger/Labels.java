package dev.beandeck.connector.oauth.ledger;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** An enum constant as the protocol and the ledger's table spell it. */
public final class Labels {

  private Labels() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  public static <E extends Enum<E>> List<String> all(Class<E> type) {
    return Stream.of(type.getEnumConstants()).map(Labels::of).toList();
  }

  public static <E extends Enum<E>> E parse(Class<E> type, String label) {
    return Enum.valueOf(type, label.toUpperCase(Locale.ROOT));
  }
}
