package dev.beandeck.connector.oauth;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.revocation.Revoker;
import dev.beandeck.connector.oauth.revocation.TokenCount;
import dev.beandeck.connector.oauth.search.TokenPage;
import dev.beandeck.connector.oauth.search.TokenSearch;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;

final class Tokens implements TokensMXBean {
  private final OperationLog operations = new OperationLog();
  private final Supplier<JsonObject> snapshot;
  private final Ledger ledger;

  private final Revoker revoker;
  private final PersonalClaims personal;
  private final Clock clock;

  Tokens(
      Supplier<JsonObject> snapshot,
      Ledger ledger,
      Revoker revoker,
      PersonalClaims personal,
      Clock clock) {
    this.snapshot = snapshot;
    this.ledger = ledger;

    this.revoker = revoker;
    this.personal = personal;
    this.clock = clock;
  }

  @Override
  public String getSnapshot() {
    return snapshot.get().toJson();
  }

  @Override
  public TokenPage search(String options) {

    try {
      return TokenSearch.run(options, ledger, clock.millis());
    } catch (RuntimeException failure) {
      return new TokenPage(Refusal.reasonFor(failure), List.of(), false);
    }
  }

  @Override
  public String claims(String id) {

    return JsonObject.answer(
        () ->
            new JsonObject()
                .put("claims", ledger.claimsOf(id).map(personal::describe).orElse(List.of())));
  }

  @Override
  public String reveal(String id, String claim) {
    return JsonObject.answer(
        () ->
            new JsonObject()
                .put(
                    "value",
                    ledger
                        .claimsOf(id)
                        .flatMap(claims -> PersonalClaims.reveal(claims, claim))
                        .orElseThrow(
                            () -> new Refusal("The token has no claim \"" + claim + "\"."))));
  }

  @Override
  public TokenCount count(String selector) {

    try {
      return revoker.count(selector);
    } catch (RuntimeException failure) {
      return new TokenCount(Refusal.reasonFor(failure), 0, 0, 0, 0, 0);
    }
  }

  @Override
  public Outcome revoke(String selector, String ticket) {

    return operations.run(ticket, () -> revoker.revoke(selector));
  }

  @Override
  public Settlement settle(String ticket) {
    return operations.settle(ticket);
  }
}
