package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.ledger.Kind;
import dev.beandeck.connector.oauth.ledger.SpringStores;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** Lists the maps of an {@code InMemoryOAuth2AuthorizationService}. */
record MemoryAuthorizations(OAuth2AuthorizationService store) implements StoredAuthorizations {

  @Override
  public void list(Query query, long expiringAfter, Consumer<List<Row>> pages) {
    pages.accept(
        Stream.of("authorizations", "initializedAuthorizations")
            .flatMap(
                map ->
                    SpringStores.inMemory(store, map, OAuth2Authorization.class)
                        .orElseThrow()
                        .stream())
            .filter(stored -> matches(query.principal(), stored.getPrincipalName()))
            .filter(stored -> matches(query.registeredClientId(), stored.getRegisteredClientId()))
            .filter(
                stored ->
                    tokensOf(stored)
                        .anyMatch(
                            token ->
                                token.getExpiresAt() == null
                                    || token.getExpiresAt().toEpochMilli() > expiringAfter))
            .map(stored -> new Row(stored.getId(), lastIssueOf(stored)))
            .filter(row -> query.issuedFrom() == null || row.lastIssuedAt() >= query.issuedFrom())
            .toList());
  }

  private static boolean matches(String wanted, String value) {
    return wanted == null || wanted.equals(value);
  }

  private static long lastIssueOf(OAuth2Authorization stored) {
    return tokensOf(stored)
        .map(OAuth2Token::getIssuedAt)
        .filter(Objects::nonNull)
        .mapToLong(Instant::toEpochMilli)
        .max()
        .orElse(0);
  }

  private static Stream<OAuth2Token> tokensOf(OAuth2Authorization stored) {
    return Stream.of(Kind.values())
        .map(kind -> stored.getToken(kind.type))
        .filter(Objects::nonNull)
        .map(OAuth2Authorization.Token::getToken);
  }
}
