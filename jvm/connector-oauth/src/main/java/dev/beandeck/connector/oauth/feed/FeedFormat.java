package dev.beandeck.connector.oauth.feed;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Ledger.Denial;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How an answer of the feed lists its JWTs. */
enum FeedFormat {
  ONE_BY_ONE {
    @Override
    List<JsonObject> entries(List<Denial> denials) {
      return denials.stream()
          .map(each -> new JsonObject().put("hash", each.signedHash()).put("exp", secondOf(each)))
          .toList();
    }
  },

  /** With an object for each of 100,000 tokens, both ends spend their time on the objects. */
  GROUPED {
    @Override
    List<JsonObject> entries(List<Denial> denials) {
      Map<Long, StringBuilder> byExpiry = new HashMap<>();
      for (Denial denial : denials) {
        byExpiry
            .computeIfAbsent(secondOf(denial), unused -> new StringBuilder())
            .append(denial.signedHash());
      }
      List<JsonObject> groups = new ArrayList<>();
      byExpiry.forEach(
          (exp, hashes) ->
              groups.add(new JsonObject().put("hashes", hashes.toString()).put("exp", exp)));
      return groups;
    }
  };

  abstract List<JsonObject> entries(List<Denial> denials);

  private static Long secondOf(Denial denial) {
    return denial.expiresAt() == null ? null : (denial.expiresAt() + 999) / 1000;
  }
}
