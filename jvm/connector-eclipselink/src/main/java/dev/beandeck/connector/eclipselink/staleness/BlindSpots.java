package dev.beandeck.connector.eclipselink.staleness;

import dev.beandeck.connector.eclipselink.model.CachedEntity;
import dev.beandeck.connector.eclipselink.model.EclipseLinkVersions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.persistence.descriptors.ClassDescriptor;
import org.eclipse.persistence.internal.helper.DatabaseField;
import org.eclipse.persistence.mappings.DatabaseMapping;

/** What a comparison of an entity's own writable columns cannot see. */
public final class BlindSpots {

  private BlindSpots() {}

  public static List<String> of(List<CachedEntity> entities) {
    return entities.stream().flatMap(entity -> within(entity.descriptor(), "")).distinct().toList();
  }

  private static Stream<String> within(ClassDescriptor descriptor, String path) {
    return EclipseLinkVersions.mappings(descriptor).stream()
        .filter(DatabaseMapping::isCacheable)
        .flatMap(
            mapping -> {
              String attribute = path + mapping.getAttributeName();
              return mapping.isAggregateObjectMapping() && !mapping.isReadOnly()
                  ? within(mapping.getReferenceDescriptor(), attribute + ".")
                  : sentenceOn(mapping, descriptor)
                      .map(sentence -> sentence.replace("%s", attribute))
                      .stream();
            });
  }

  private static Optional<String> sentenceOn(DatabaseMapping mapping, ClassDescriptor descriptor) {
    List<DatabaseField> columns = EclipseLinkVersions.get(mapping, "getFields");
    if (mapping.isCollectionMapping()) {
      return Optional.of("The members of the collection %s are not compared.");
    }
    if (mapping.isForeignReferenceMapping() && columns.isEmpty()) {
      return Optional.of("The relation %s is stored in another table, and is not compared.");
    }
    if (mapping.isReadOnly()) {
      boolean writtenByAnother =
          columns.stream()
              .map(descriptor.getObjectBuilder()::getMappingForField)
              .allMatch(other -> other != null && !other.isReadOnly());
      return writtenByAnother
          ? Optional.empty()
          : Optional.of("The read-only attribute %s is not compared.");
    }
    if (mapping.isLazy()
        && !mapping.isForeignReferenceMapping()
        && descriptor.hasFetchGroupManager()) {
      return Optional.of("The lazy attribute %s is compared only where it has been loaded.");
    }
    return Optional.empty();
  }
}
