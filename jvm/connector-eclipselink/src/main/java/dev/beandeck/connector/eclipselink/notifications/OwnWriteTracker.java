package dev.beandeck.connector.eclipselink.notifications;

import dev.beandeck.connector.Refusal;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import dev.beandeck.connector.eclipselink.model.EntityIds;
import dev.beandeck.connector.notifications.OwnWrites;
import dev.beandeck.connector.notifications.WorkInProgress;
import java.lang.System.Logger.Level;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.databaseaccess.DatasourceCall;
import org.eclipse.persistence.mappings.DatabaseMapping;
import org.eclipse.persistence.queries.ObjectLevelModifyQuery;
import org.eclipse.persistence.sessions.SessionEvent;
import org.eclipse.persistence.sessions.SessionEventAdapter;
import org.eclipse.persistence.sessions.server.ClientSession;

/**
 * Follows each persistence context: how long it is open, which entities it writes, and whether the
 * shared cache then has those writes. A write that it misses merely invalidates.
 */
final class OwnWriteTracker extends SessionEventAdapter {

  private static final System.Logger LOG = System.getLogger(OwnWriteTracker.class.getName());

  /**
   * The triggers name no more rows of one transaction, and a batch job must not keep its objects.
   */
  private static final int MAX_WITHOUT_ID = 1_000;

  private static final String CONTEXT = "beandeck.ownWrites";

  private static final class Context {
    final long openedNanos = System.nanoTime();
    final LongAdder open;
    final List<Object> withoutId = new ArrayList<>();
    OwnWrites.Transaction transaction;

    Context(LongAdder open) {
      this.open = open;
    }
  }

  private interface ContextAction {
    void run(ClientSession client, Context context) throws SQLException;
  }

  private final EntityTables tables;
  private final OwnWrites ownWrites;
  private final OwnWrites.Senders senders;
  private final WorkInProgress contexts;
  private final Map<ClassDescriptor, Boolean> writesAllItReads = new ConcurrentHashMap<>();

  OwnWriteTracker(
      EntityTables tables,
      OwnWrites ownWrites,
      OwnWrites.Senders senders,
      WorkInProgress contexts) {
    this.tables = tables;
    this.ownWrites = ownWrites;
    this.senders = senders;
    this.contexts = contexts;
  }

  @Override
  public void postAcquireClientSession(SessionEvent event) {
    event.getSession().setProperty(CONTEXT, new Context(contexts.begin()));
  }

  @Override
  public void postReleaseClientSession(SessionEvent event) {
    endTransaction(event).ifPresent(OwnWrites.Transaction::abandoned);
    if (event.getSession().getProperties().remove(CONTEXT) instanceof Context context) {
      context.open.decrement();
    }
  }

  @Override
  public void postBeginTransaction(SessionEvent event) {
    endTransaction(event).ifPresent(OwnWrites.Transaction::abandoned);
  }

  @Override
  public void postRollbackTransaction(SessionEvent event) {
    endTransaction(event).ifPresent(OwnWrites.Transaction::abandoned);
  }

  @Override
  public void postMergeUnitOfWorkChangeSet(SessionEvent event) {
    endTransaction(event).ifPresent(OwnWrites.Transaction::merged);
  }

  @Override
  public void postExecuteCall(SessionEvent event) {
    if (event.getCall() instanceof DatasourceCall call
        && call.getQuery() instanceof ObjectLevelModifyQuery write
        && event.getResult() instanceof Integer rows
        && rows > 0) {
      inContext(
          event,
          (client, context) -> {
            if (!recordWrite(write.getObject(), client, context)
                && context.withoutId.size() < MAX_WITHOUT_ID) {
              context.withoutId.add(write.getObject());
            }
          });
    }
  }

  /** By now the database has given its ids to the new objects. */
  @Override
  public void preCommitTransaction(SessionEvent event) {
    inContext(
        event,
        (client, context) -> {
          for (Object inserted : context.withoutId) {
            recordWrite(inserted, client, context);
          }
          context.withoutId.clear();
        });
  }

  private static void inContext(SessionEvent event, ContextAction action) {
    try {
      if (event.getSession() instanceof ClientSession client
          && client.getProperty(CONTEXT) instanceof Context context) {
        action.run(client, context);
      }
    } catch (SQLException | RuntimeException | LinkageError failure) {
      LOG.log(Level.DEBUG, "Cannot record a write: {0}", Refusal.reasonFor(failure));
    }
  }

  /** Returns false if the object has no id yet. */
  private boolean recordWrite(Object written, ClientSession client, Context context)
      throws SQLException {
    var entity = new CachedEntity(client.getParent(), client.getDescriptor(written));
    Optional<EntityIds> ids = tables.idsOf(entity.name());
    if (ids.isEmpty()
        || !writesAllItReads.computeIfAbsent(entity.descriptor(), OwnWriteTracker::isPlain)) {
      return true;
    }
    Object key =
        entity.descriptor().getObjectBuilder().extractPrimaryKeyFromObject(written, client, true);
    // An invalid entry takes no merge, and a reload under way may yet fill it with the old row.
    if (key != null && entity.entry(key).map(entity::isValid).orElse(true)) {
      if (context.transaction == null) {
        context.transaction = new OwnWrites.Transaction(context.openedNanos);
      }
      ownWrites.wrote(
          context.transaction,
          client.getWriteConnection().getConnection(),
          senders,
          CachedEntity.rootOf(entity.descriptor()).getAlias(),
          ids.get().toText(key));
    }
    return key != null;
  }

  /** Otherwise the row may hold something that the written object does not. */
  private static boolean isPlain(ClassDescriptor descriptor) {
    return !descriptor.getQueryManager().hasUpdateQuery()
        && EclipseLinkVersions.mappings(descriptor).stream()
            .noneMatch(OwnWriteTracker::isLeftToDatabase);
  }

  private static boolean isLeftToDatabase(DatabaseMapping mapping) {
    if (mapping.isAggregateObjectMapping()) {
      return EclipseLinkVersions.mappings(mapping.getReferenceDescriptor()).stream()
          .anyMatch(OwnWriteTracker::isLeftToDatabase);
    }
    return mapping.isAbstractColumnMapping()
        && (mapping.isReadOnly() || !mapping.getField().isInsertable());
  }

  private static Optional<OwnWrites.Transaction> endTransaction(SessionEvent event) {
    if (!(event.getSession() instanceof ClientSession client
        && client.getProperty(CONTEXT) instanceof Context context)) {
      return Optional.empty();
    }
    Optional<OwnWrites.Transaction> ended = Optional.ofNullable(context.transaction);
    context.transaction = null;
    context.withoutId.clear();
    return ended;
  }
}
