package dev.beandeck.connector.oauth.accounts;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsent;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationConsentService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** What users have allowed clients, which outlives their tokens. */
public final class Consents {
  private final OAuth2AuthorizationConsentService store;
  private final RegisteredClientRepository clients;
  private final Ledger ledger;

  public Consents(
      OAuth2AuthorizationConsentService store, RegisteredClientRepository clients, Ledger ledger) {
    this.store = store;
    this.clients = clients;
    this.ledger = ledger;
  }

  public List<OAuth2AuthorizationConsent> ofUser(String user) {
    return listed("principal_name", OAuth2AuthorizationConsent::getPrincipalName, user)
        .orElseGet(() -> ofTokens(Filter.user(user)));
  }

  public List<OAuth2AuthorizationConsent> ofClient(String clientId) {
    return Optional.ofNullable(clients.findByClientId(clientId))
        .flatMap(
            client ->
                listed(
                    "registered_client_id",
                    OAuth2AuthorizationConsent::getRegisteredClientId,
                    client.getId()))
        .orElseGet(() -> ofTokens(Filter.client(clientId)));
  }

  /** The consents under which these tokens were issued. */
  public List<OAuth2AuthorizationConsent> ofTokens(Filter tokens) {
    return ledger.holders(tokens).stream()
        .flatMap(
            holder ->
                Stream.ofNullable(clients.findByClientId(holder.client()))
                    .map(client -> store.findById(client.getId(), holder.user())))
        .filter(Objects::nonNull)
        .toList();
  }

  public void withdraw(OAuth2AuthorizationConsent consent) {
    store.remove(consent);
  }

  public JsonObject describe(OAuth2AuthorizationConsent consent) {
    RegisteredClient client = clients.findById(consent.getRegisteredClientId());
    return new JsonObject()
        .put("client", client == null ? consent.getRegisteredClientId() : client.getClientId())
        .put("scopes", new TreeSet<>(consent.getScopes()));
  }

  private Optional<List<OAuth2AuthorizationConsent>> listed(
      String column, Function<OAuth2AuthorizationConsent, String> field, String value) {
    String query =
        "SELECT registered_client_id, principal_name FROM oauth2_authorization_consent WHERE "
            + column
            + " = ?";
    return SpringStores.inMemory(store, "authorizationConsents", OAuth2AuthorizationConsent.class)
        .map(all -> all.stream().filter(consent -> field.apply(consent).equals(value)).toList())
        .or(
            () ->
                SpringStores.sqlOf(store)
                    .map(
                        sql ->
                            sql
                                .query(
                                    query,
                                    row -> List.of(row.getString(1), row.getString(2)),
                                    value)
                                .stream()
                                // The store throws on a consent whose client is gone.
                                .filter(key -> clients.findById(key.get(0)) != null)
                                .map(key -> store.findById(key.get(0), key.get(1)))
                                .filter(Objects::nonNull)
                                .toList()));
  }
}
