package dev.beandeck.connector.oauth.accounts;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Filter;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.OAuth2TokenFormat;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;

/** The registered clients, without their secrets. */
public final class Clients {
  private static final int MAX_SESSIONS = 1_000;

  private final RegisteredClientRepository repository;
  private final Ledger ledger;

  public Clients(RegisteredClientRepository repository, Ledger ledger) {
    this.repository = repository;
    this.ledger = ledger;
  }

  /** A custom repository cannot be listed, so only its clients that have tokens are found. */
  public JsonObject describeAll() {
    Optional<List<RegisteredClient>> listed =
        SpringStores.inMemory(repository, "idRegistrationMap", RegisteredClient.class)
            .or(
                () ->
                    SpringStores.sqlOf(repository)
                        .map(
                            sql ->
                                named(
                                    sql.query(
                                        "SELECT client_id FROM oauth2_registered_client ORDER BY client_id",
                                        row -> row.getString(1)))));
    List<RegisteredClient> clients =
        listed.orElseGet(
            () ->
                named(
                    ledger.countByClientAndGrant(Filter.ALL).stream()
                        .map(Ledger.GroupCount::client)
                        .toList()));
    return new JsonObject()
        .put("complete", listed.isPresent() && clients.size() <= MAX_SESSIONS)
        .put("clients", clients.stream().limit(MAX_SESSIONS).map(Clients::describe).toList());
  }

  public JsonObject describe(String clientId) {
    return new JsonObject()
        .put("complete", true)
        .put("clients", named(List.of(clientId)).stream().map(Clients::describe).toList());
  }

  private List<RegisteredClient> named(List<String> clientIds) {
    return clientIds.stream()
        .distinct()
        .limit(MAX_SESSIONS + 1)
        .map(repository::findByClientId)
        .filter(Objects::nonNull)
        .toList();
  }

  private static JsonObject describe(RegisteredClient client) {
    TokenSettings tokens = client.getTokenSettings();
    return new JsonObject()
        .put("client", client.getClientId())
        .put("name", client.getClientName().equals(client.getId()) ? null : client.getClientName())
        .put(
            "grants", sorted(client.getAuthorizationGrantTypes(), AuthorizationGrantType::getValue))
        .put(
            "authentication",
            sorted(client.getClientAuthenticationMethods(), ClientAuthenticationMethod::getValue))
        .put("scopes", new TreeSet<>(client.getScopes()))
        .put("redirectUris", new TreeSet<>(client.getRedirectUris()))
        .put(
            "format",
            tokens.getAccessTokenFormat().equals(OAuth2TokenFormat.REFERENCE) ? "opaque" : "jwt")
        .put("accessTokenMs", millis(tokens.getAccessTokenTimeToLive()))
        .put("refreshTokenMs", millis(tokens.getRefreshTokenTimeToLive()))
        .put("codeMs", millis(tokens.getAuthorizationCodeTimeToLive()))
        .put("reusesRefreshTokens", tokens.isReuseRefreshTokens())
        .put("requiresConsent", client.getClientSettings().isRequireAuthorizationConsent())
        .put("requiresPkce", client.getClientSettings().isRequireProofKey());
  }

  private static <T> List<String> sorted(Set<T> items, Function<T, String> name) {
    return items.stream().map(name).sorted().toList();
  }

  private static long millis(Duration duration) {
    return TimeUnit.MILLISECONDS.convert(duration);
  }
}
