package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.ledger.SpringStores;
import dev.beandeck.connector.oauth.ledger.Sql;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;

/** Lists the authorizations in one of Spring's own stores, which have no method for that. */
interface StoredAuthorizations {

  /** An authorization's id, and when it last issued a token. */
  record Row(String id, long lastIssuedAt) {}

  /** A part that is null matches all. The store may compare names without regard to case. */
  record Query(String principal, String registeredClientId, Long issuedFrom) {
    static final Query ALL = new Query(null, null, null);
  }

  /** Passes on, page by page, those that match and have a token that expires after the time. */
  void list(Query query, long expiringAfter, Consumer<List<Row>> pages);

  /** Empty for a custom store. */
  static Optional<StoredAuthorizations> of(OAuth2AuthorizationService store) {
    Optional<Sql> sql = SpringStores.sqlOf(store);
    if (sql.isPresent()) {
      return Optional.of(new JdbcAuthorizations(sql.get()));
    }
    return SpringStores.isInMemory(store)
        ? Optional.of(new MemoryAuthorizations(store))
        : Optional.empty();
  }
}
