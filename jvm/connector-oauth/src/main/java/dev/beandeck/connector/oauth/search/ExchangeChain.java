package dev.beandeck.connector.oauth.search;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Exchange;
import dev.beandeck.connector.oauth.ledger.Exchanges;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The exchanges that led to a token, and those that were made from it. */
public final class ExchangeChain {

  private static final int MAX_EACH_WAY = 25;

  private ExchangeChain() {}

  /** Each exchange comes after the one that made its source. */
  public static JsonObject of(String token, Exchanges exchanges) {
    List<Exchange> earlier = new ArrayList<>();
    for (List<Exchange> step = exchanges.find(Exchanges.Key.TOKEN, List.of(token));
        !step.isEmpty() && earlier.size() <= MAX_EACH_WAY;
        step = exchanges.find(Exchanges.Key.TOKEN, List.of(step.get(0).source()))) {
      earlier.add(step.get(0));
    }
    List<Exchange> later = new ArrayList<>();
    for (List<Exchange> step = exchanges.find(Exchanges.Key.SOURCE, List.of(token));
        !step.isEmpty() && later.size() <= MAX_EACH_WAY;
        step =
            exchanges.find(
                Exchanges.Key.SOURCE,
                step.stream().limit(MAX_EACH_WAY).map(Exchange::token).toList())) {
      later.addAll(step);
    }

    List<Exchange> shown = new ArrayList<>(earlier.stream().limit(MAX_EACH_WAY).toList());
    Collections.reverse(shown);
    later.stream().limit(MAX_EACH_WAY).forEach(shown::add);
    return new JsonObject()
        .put(
            "exchanges",
            shown.stream()
                .map(
                    each ->
                        new JsonObject().put("token", each.token()).put("source", each.source()))
                .toList())
        .put("complete", shown.size() == earlier.size() + later.size());
  }
}
