package dev.beandeck.connector.eclipselink.unit;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Secrets;
import dev.beandeck.connector.eclipselink.model.Entities;
import dev.beandeck.connector.eclipselink.pool.PoolBean;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.descriptors.MultitenantPolicy;
import org.eclipse.persistence.descriptors.VPDMultitenantPolicy;
import org.eclipse.persistence.internal.databaseaccess.DatabasePlatform;
import org.eclipse.persistence.internal.weaving.PersistenceWeaved;
import org.eclipse.persistence.sessions.Connector;
import org.eclipse.persistence.sessions.DatasourceLogin;
import org.eclipse.persistence.sessions.DefaultConnector;
import org.eclipse.persistence.sessions.JNDIConnector;
import org.eclipse.persistence.sessions.Login;
import org.eclipse.persistence.sessions.broker.SessionBroker;
import org.eclipse.persistence.sessions.coordination.CommandManager;
import org.eclipse.persistence.sessions.server.ServerSession;

/** How a unit was set up: what it does not change while it runs. */
public record UnitDetails(ServerSession session, Entities entities) {

  /** EclipseLink has no fetch size for a whole unit, but these drivers do. */
  private static final List<String> FETCH_SIZE_PROPERTIES =
      List.of("defaultRowFetchSize", "defaultRowPrefetch", "defaultFetchSize");

  JsonObject toJson() {
    DatabasePlatform platform = session.getPlatform();
    return new JsonObject()
        .put("database", platform.getClass().getSimpleName())
        .put("server", session.getServerPlatform().getClass().getSimpleName())
        .put(
            "transactionType",
            session.hasExternalTransactionController() ? "JTA" : "RESOURCE_LOCAL")
        .put("dataSources", dataSources())
        .put("weaving", weaving())
        .put("tuner", property("eclipselink.tuning").orElse(null))
        .put(
            "batchWriting",
            platform.usesBatchWriting()
                ? property("eclipselink.jdbc.batch-writing").orElse("JDBC")
                : null)
        .put("batchSize", platform.getMaxBatchWritingSize())
        .put("parameterBinding", platform.shouldBindAllParameters())
        .put("fetchSize", fetchSize())
        .put("coordination", coordination())
        .put("partitioning", partitioning())
        .put("multitenancy", multitenancy())
        .put(
            "compositeMembers",
            session.getBroker() instanceof SessionBroker broker
                ? new TreeSet<>(broker.getSessionsByName().keySet())
                : List.of())
        .put("properties", JsonObject.of(Secrets.maskProperties(session.getProperties())));
  }

  /** A JNDI name, a class or a JDBC URL without its password. */
  public static String sourceOf(Login login) {
    Connector connector = ((DatasourceLogin) login).getConnector();
    if (connector instanceof JNDIConnector jndi) {
      if (jndi.getName() != null && !jndi.getName().isEmpty()) {
        return Secrets.maskWithin(jndi.getName());
      }
      return jndi.getDataSource() == null ? "unknown" : jndi.getDataSource().getClass().getName();
    }
    return connector instanceof DefaultConnector direct
        ? Secrets.maskWithin(direct.getConnectionString())
        : connector.getClass().getName();
  }

  private List<JsonObject> dataSources() {
    return PoolBean.pools(session).entrySet().stream()
        .map(
            pool ->
                new JsonObject()
                    .put("role", pool.getKey())
                    .put("name", sourceOf(pool.getValue().getLogin())))
        .toList();
  }

  /** Read from the classes, since a unit that asks for weaving starts without it all the same. */
  private String weaving() {
    long woven =
        entities.all().stream()
            .filter(entity -> PersistenceWeaved.class.isAssignableFrom(entity.javaClass()))
            .count();
    return woven == 0 ? "off" : woven == entities.all().size() ? "on" : "partial";
  }

  private Integer fetchSize() {
    return FETCH_SIZE_PROPERTIES.stream()
        .map(name -> String.valueOf(session.getLogin().getProperty(name)))
        .filter(size -> size.matches("\\d{1,9}"))
        .map(Integer::valueOf)
        .findFirst()
        .orElse(null);
  }

  private JsonObject coordination() {
    CommandManager manager = session.getCommandManager();
    if (manager == null) {
      return null;
    }
    return new JsonObject()
        .put(
            "protocol",
            property("eclipselink.cache.coordination.protocol")
                .orElseGet(() -> manager.getTransportManager().getClass().getSimpleName()))
        .put("channel", manager.getChannel())
        .put("asynchronous", manager.shouldPropagateAsynchronously());
  }

  private List<JsonObject> partitioning() {
    return byEntity(
        "policy",
        session.getPartitioningPolicy(),
        ClassDescriptor::getPartitioningPolicy,
        policy -> policy.getClass().getSimpleName());
  }

  private List<JsonObject> multitenancy() {
    return byEntity(
        "type",
        session.getProject().getMultitenantPolicy(),
        ClassDescriptor::getMultitenantPolicy,
        UnitDetails::typeOf);
  }

  private static String typeOf(MultitenantPolicy policy) {
    if (policy instanceof VPDMultitenantPolicy) {
      return "VPD";
    } else if (policy.isSingleTableMultitenantPolicy()) {
      return "SINGLE_TABLE";
    }
    return policy.isSchemaPerMultitenantPolicy() ? "SCHEMA_PER_TENANT" : "TABLE_PER_TENANT";
  }

  /** A row for each policy there is. The unit's own has no entity. */
  private <P> List<JsonObject> byEntity(
      String field, P ofUnit, Function<ClassDescriptor, P> ofEntity, Function<P, String> name) {
    Map<String, P> policies = new LinkedHashMap<>();
    policies.put(null, ofUnit);
    entities
        .all()
        .forEach(entity -> policies.put(entity.name(), ofEntity.apply(entity.descriptor())));
    return policies.entrySet().stream()
        .filter(policy -> policy.getValue() != null)
        .map(
            policy ->
                new JsonObject()
                    .put("entity", policy.getKey())
                    .put(field, name.apply(policy.getValue())))
        .toList();
  }

  /** EclipseLink takes a system property for one that the unit leaves out. */
  private Optional<String> property(String name) {
    return Optional.ofNullable(session.getProperty(name))
        .map(Secrets::textOf)
        .or(() -> Optional.ofNullable(System.getProperty(name)));
  }
}
