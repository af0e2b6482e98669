package dev.beandeck.connector.oauth;

import java.util.List;

/** The list of issued tokens that an {@code OAuth2AuthorizationService} cannot give. */
interface Ledger {

  /** {@code jdbc} or {@code memory}. */
  String store();

  /** The same on all nodes that share this ledger. */
  String id();

  void add(Entry entry);

  /** Replaces the entry with the same id, unless that one is revoked: revocation is final. */
  void update(Entry entry);

  /** Marks the entries revoked, whatever has become of them since they were read. */
  void revoke(List<Entry> entries);

  List<Entry> family(String family);

  /** Newest first, and by descending id within a millisecond. */
  List<Entry> find(Filter filter, int limit);

  long count(Filter filter);

  void purgeExpiredBy(long time);
}
