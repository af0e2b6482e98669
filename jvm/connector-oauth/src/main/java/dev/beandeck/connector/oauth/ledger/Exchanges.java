package dev.beandeck.connector.oauth.ledger;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The part of the ledger that knows which tokens were exchanged for which. */
public interface Exchanges {

  /** What exchanges can be looked up by. Each is also the name of a column. */
  enum Key {
    TOKEN,
    SOURCE,
    SOURCE_FAMILY,
    SOURCE_CLIENT;

    String in(Exchange exchange) {
      return switch (this) {
        case TOKEN -> exchange.token();
        case SOURCE -> exchange.source();
        case SOURCE_FAMILY -> exchange.sourceFamily();
        case SOURCE_CLIENT -> exchange.sourceClient();
      };
    }
  }

  /** Does nothing if the token's exchange is known. */
  void add(Exchange exchange);

  List<Exchange> find(Key key, List<String> values);

  List<Exchange> withSourceIssuedBefore(long time);

  void purgeExpiredBy(long time);

  /** The tokens of these exchanges, and all that were obtained from them through further ones. */
  default List<String> tokensFrom(List<Exchange> first) {
    Set<String> tokens = new LinkedHashSet<>();
    List<Exchange> generation = first;
    while (!generation.isEmpty()) {
      List<String> added = new ArrayList<>();
      for (Exchange exchange : generation) {
        if (tokens.add(exchange.token())) {
          added.add(exchange.token());
        }
      }
      generation = find(Key.SOURCE, added);
    }
    return List.copyOf(tokens);
  }
}
