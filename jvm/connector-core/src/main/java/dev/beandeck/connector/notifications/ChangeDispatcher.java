package dev.beandeck.connector.notifications;

import dev.beandeck.connector.notifications.WatchedTable.Link;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Invalidates the entries that depend on changed rows, and records each in the feed. */
public final class ChangeDispatcher {

  /** A notification can arrive shortly before its own transaction is merged into the cache. */
  private static final Duration MERGE_TIMEOUT = Duration.ofMillis(500);

  private record Target(String entity, String root, String id, boolean stored) {}

  private record OwnChange(
      RowChange change, List<Target> targets, OwnWrites.Transaction writer, long receivedNanos) {}

  private final Invalidator provider;
  private final OwnWrites ownWrites;
  private final ChangeFeed feed;
  private final RepeatingInvalidator cache;
  private final RecentInvalidations recent = new RecentInvalidations();
  private final Map<String, String> roots = new HashMap<>();
  private final List<OwnChange> ownChanges = new ArrayList<>();

  public ChangeDispatcher(
      Invalidator provider, OwnWrites ownWrites, List<WorkInProgress> work, ChangeFeed feed) {
    this.provider = provider;
    this.ownWrites = ownWrites;
    this.feed = feed;
    this.cache = new RepeatingInvalidator(this::invalidateNow, work);
  }

  public synchronized void deliver(RowChange change) {
    if (change.rows().isEmpty()) {
      ownWrites.forgetAll();
    }
    List<Target> rest = new ArrayList<>(targetsOf(change));
    for (Target own : rest.stream().filter(Target::stored).toList()) {
      Optional<OwnWrites.Transaction> writer =
          Optional.ofNullable(change.sender())
              .flatMap(sender -> ownWrites.claim(sender, own.root(), own.id()));
      if (writer.isPresent()) {
        // An update with one distinct row has not changed its foreign keys, so no parent is
        // affected.
        boolean sameParents = change.operation() == Operation.UPDATE && change.rows().size() == 1;
        List<Target> skippable =
            rest.stream()
                .filter(other -> other.equals(own) || (sameParents && !other.stored()))
                .toList();
        rest.removeAll(skippable);
        ownChanges.add(new OwnChange(change, skippable, writer.get(), System.nanoTime()));
      }
    }
    invalidate(change, rest);
    feed.recordArrival(change);
  }

  public void deliverAll(WatchedTable table, Operation operation) {
    deliver(new RowChange(table, operation, List.of(), null));
  }

  /** For a table's first registration, which is no event. */
  public synchronized void invalidateQuietly(WatchedTable table) {
    ownWrites.forgetAll();
    targetsOf(new RowChange(table, Operation.RESYNC, List.of(), null)).forEach(this::invalidate);
  }

  /** To be called many times a second. */
  public synchronized void processPending() {
    ownChanges.removeIf(this::resolve);
    cache.repeatDue();
    ownWrites.forgetExpired();
  }

  /**
   * Returns whether the notification has been dealt with. A write that overlapped an invalidation
   * of its entry may have been merged into an old copy, or not at all, so its notification cannot
   * be skipped.
   */
  private boolean resolve(OwnChange ownChange) {
    OwnWrites.Transaction writer = ownChange.writer();
    if (writer.isOpen()
        && System.nanoTime() - ownChange.receivedNanos() < MERGE_TIMEOUT.toNanos()) {
      return false;
    }
    boolean overlapped =
        ownChange.targets().stream()
            .filter(Target::stored)
            .anyMatch(own -> recent.anySince(writer.contextOpenedNanos, own.root(), own.id()));
    if (writer.isMerged() && !overlapped) {
      feed.recordSkippedOwnWrite(ownChange.change().table());
      if (ownChange.change().operation() == Operation.DELETE) {
        // The entry is gone, so this costs nothing, but a read under way could bring it back.
        ownChange.targets().forEach(this::invalidate);
      }
    } else {
      invalidate(ownChange.change(), ownChange.targets());
    }
    return true;
  }

  private void invalidate(RowChange change, List<Target> targets) {
    for (Target target : targets) {
      invalidate(target);
      feed.recordEvent(change.table(), change.operation(), target.entity(), target.id(), null);
    }
  }

  private void invalidate(Target target) {
    roots.put(target.entity(), target.root());
    cache.invalidate(target.entity(), target.id());
  }

  private void invalidateNow(String entity, String id) {
    recent.note(roots.get(entity), id);
    provider.invalidate(entity, id);
  }

  private List<Target> targetsOf(RowChange change) {
    return change.table().links().stream()
        .flatMap(
            link ->
                idsOf(link, change.rows()).stream()
                    .map(
                        id ->
                            new Target(
                                link.entity(), link.root(), id, link.stores() && id != null)))
        .distinct()
        .toList();
  }

  /**
   * Holds only null, for the whole type, if any row cannot be read. Invalidating too much is only
   * slower.
   */
  private List<String> idsOf(Link link, List<Map<String, String>> rows) {
    List<String> wholeType = Collections.singletonList(null);
    List<String> ids = new ArrayList<>();
    for (Map<String, String> row : rows) {
      if (link.sqlColumns().isEmpty() || !row.keySet().containsAll(link.sqlColumns())) {
        return wholeType;
      }
      List<String> values = link.sqlColumns().stream().map(row::get).toList();
      if (values.stream().allMatch(Objects::nonNull)) {
        Optional<String> id = provider.idOf(link, values);
        if (id.isEmpty()) {
          return wholeType;
        }
        ids.add(id.get());
      }
    }
    return rows.isEmpty() ? wholeType : ids;
  }
}
