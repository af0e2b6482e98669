package dev.beandeck.connector.oauth.ledger;

import static java.util.stream.Collectors.toMap;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The list of issued tokens that an {@code OAuth2AuthorizationService} cannot give. */
public interface Ledger {
  /** The entries of one client and grant. */
  record GroupCount(String client, String grant, long count) {}

  /** A user who has been issued tokens through a client. */
  record Holder(String user, String client) {}

  /** A JWT that resource servers must refuse. {@code expiresAt} is null if it never expires. */
  record Denial(String signedHash, Long expiresAt) {}

  /** {@code jdbc} or {@code memory}. */
  String store();

  /** The same on all nodes that share this ledger. */
  String id();

  Exchanges exchanges();

  /** Whether valid tokens have been dropped for lack of room. */
  default boolean hasOverflowed() {
    return false;
  }

  /** Why its tables could not be upgraded. It then works without what the upgrade adds. */
  default Optional<String> upgradeFailure() {
    return Optional.empty();
  }

  /** Does nothing if the id is known. {@code claims} is JSON, or null for a token that has none. */
  void add(Entry entry, String claims);

  /**
   * Adds and revokes in one step, so that it is never visible as active. False if the id is known.
   */
  boolean addRevoked(Entry entry, String claims);

  /** As {@link #add}, but only for a family that has no entry yet. Returns whether it was added. */
  boolean addAsFirst(Entry entry, String claims);

  /** Replaces the entry with the same id, unless that one is revoked: revocation is final. */
  void update(Entry entry);

  /**
   * Marks the entries revoked under a new revision, whatever has become of them since they were
   * read, and returns those that were not revoked before.
   */
  List<Entry> revoke(List<Entry> entries);

  /** Rises with each revocation. No revision becomes visible before a lower one. */
  long revision();

  /** The tokens revoked or covered by a sweep after this revision. May list a token twice. */
  List<Denial> denialsAfter(long revision, Filter filter);

  /** Activates the sweep under a new revision. A ledger that marks quickly may ignore it. */
  void begin(Sweep sweep, long now);

  /** Call this only after every token that the sweep covers has been marked. */
  void end(Sweep sweep);

  List<Sweep> sweepsBegunBefore(long time);

  /** An active entry that a sweep covers reads as revoked. */
  List<Entry> family(String family);

  /** When each of these families last issued a token. An unknown family is left out. */
  default Map<String, Long> lastIssues(List<String> families) {
    return families.stream()
        .map(this::family)
        .flatMap(List::stream)
        .collect(toMap(Entry::family, Entry::issuedAt, Math::max));
  }

  /** Newest first, and by descending id within a millisecond. */
  List<Entry> find(Filter filter, int limit);

  /** Selects what {@link Filter#scope} does, by the quickest way that this ledger has. */
  default Filter withScope(String scope) {
    return Filter.scope(scope);
  }

  /** Selects what {@link Filter#startingWith(String)} does, by the quickest way it has. */
  default Filter startingWith(String text) {
    return Filter.startingWith(text);
  }

  /** Builds optional indexes, which can take minutes. */
  default void buildSearchIndexes() {}

  Optional<String> claimsOf(String id);

  long count(Filter filter);

  List<GroupCount> countByClientAndGrant(Filter filter);

  List<Holder> holders(Filter filter);

  /** Revokes everything in a scope from before this time. A cut-off only moves forward. */
  void cutOff(String scope, long time);

  /** The latest cut-off of any of the scopes, or 0. */
  long cutoffOf(List<String> scopes);

  void purgeExpiredBy(long time);
}
