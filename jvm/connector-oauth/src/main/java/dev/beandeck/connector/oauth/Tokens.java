package dev.beandeck.connector.oauth;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.Settlement;
import dev.beandeck.connector.oauth.claims.PersonalClaims;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.revocation.TokenCount;
import dev.beandeck.connector.oauth.search.ExchangeChain;
import dev.beandeck.connector.oauth.search.TokenPage;
import dev.beandeck.connector.oauth.search.TokenSearch;
import java.util.List;
import java.util.function.Supplier;

final class Tokens implements TokensMXBean {
  private final TokenService service;
  private final Ledger ledger;
  private final OperationLog operations;
  private final Supplier<JsonObject> snapshot;
  private final Supplier<Outcome> ledgerCreation;

  Tokens(
      TokenService service,
      OperationLog operations,
      Supplier<JsonObject> snapshot,
      Supplier<Outcome> ledgerCreation) {
    this.service = service;
    this.ledger = service.ledger;
    this.operations = operations;
    this.snapshot = snapshot;
    this.ledgerCreation = ledgerCreation;
  }

  @Override
  public String getSnapshot() {
    return snapshot.get().toJson();
  }

  @Override
  public TokenPage search(String options) {

    try {
      return TokenSearch.run(options, ledger, service.sync, service.clock.millis());
    } catch (RuntimeException failure) {
      return new TokenPage(Refusal.reasonFor(failure), List.of(), false);
    }
  }

  @Override
  public String claims(String id) {
    return JsonObject.answer(() -> new JsonObject().put("claims", describeClaims(id)));
  }

  @Override
  public String exchanges(String id) {
    return JsonObject.answer(() -> ExchangeChain.of(id, ledger.exchanges()));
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
      return service.revoker.count(selector);
    } catch (RuntimeException failure) {
      return new TokenCount(Refusal.reasonFor(failure), 0, 0, 0, 0, 0, 0);
    }
  }

  @Override
  public Outcome revoke(String selector, String ticket) {

    return operations.run(ticket, () -> service.revoker.revoke(selector));
  }

  @Override
  public Outcome createLedger(String ticket) {
    return operations.run(ticket, ledgerCreation);
  }

  @Override
  public Settlement settle(String ticket) {
    return operations.settle(ticket);
  }

  private List<JsonObject> describeClaims(String id) {
    return ledger.find(Filter.id(id), 1).stream()
        .findAny()
        .flatMap(
            token ->
                ledger
                    .claimsOf(id)
                    .map(claims -> service.personal.describe(claims, token.issuedAt())))
        .orElse(List.of());
  }
}
