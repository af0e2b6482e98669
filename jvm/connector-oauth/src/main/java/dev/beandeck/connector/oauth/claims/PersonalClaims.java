package dev.beandeck.connector.oauth.claims;

import static java.util.stream.Collectors.toSet;

import com.nimbusds.jose.util.JSONArrayUtils;
import dev.beandeck.connector.JsonObject;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Keeps the values of personal claims in the JVM until one is asked for by name. A personal
 * attribute stays personal under whatever name a rule gives it, in the tokens that were issued
 * under that rule.
 */
public final class PersonalClaims {

  /** The claims that one version of the rules fills from a personal attribute. */
  private record Derived(int version, long savedAt, Set<String> claims) {}

  /** Stored with a token's claims in the ledger, and never shown. */
  private static final String RULES_VERSION = "beandeck.rulesVersion";

  /** Allows for the nodes' clocks, and for a node that is late in loading a version. */
  private static final long LEEWAY_MS = 60_000;

  private final Set<String> names;
  private final List<Derived> versions = new CopyOnWriteArrayList<>();

  public PersonalClaims(Collection<String> further) {
    names =
        Stream.concat(Stream.of("ssn", "email"), further.stream())
            .map(PersonalClaims::key)
            .collect(toSet());
  }

  public static Map<String, Object> withRulesVersion(Map<String, Object> claims, Integer version) {
    if (version == null || version == 0) {
      return claims;
    }
    Map<String, Object> marked = new LinkedHashMap<>(claims);
    marked.put(RULES_VERSION, version);
    return marked;
  }

  void learnFrom(RuleStore.Version version, List<Rule> rules) {
    versions.add(new Derived(version.number(), version.savedAt(), derivedBy(rules)));
  }

  /**
   * Each claim of a token from the ledger, with its value as JSON text, which is null for a
   * personal one.
   */
  public List<JsonObject> describe(String json, long issuedAt) {
    Map<String, Object> claims = new LinkedHashMap<>(ClaimValues.parse(json, "The claims"));
    int oldest =
        claims.remove(RULES_VERSION) instanceof Number version
            ? version.intValue()
            : versionAt(issuedAt - LEEWAY_MS);
    return describe(
        claims,
        versions.stream()
            .filter(
                derived ->
                    derived.version() == oldest
                        || (derived.version() > oldest
                            && derived.savedAt() <= issuedAt + LEEWAY_MS))
            .flatMap(derived -> derived.claims().stream())
            .collect(toSet()));
  }

  /** The same for a token that these rules would make. */
  List<JsonObject> describe(String json, List<Rule> rules) {
    return describe(ClaimValues.parse(json, "The claims"), derivedBy(rules));
  }

  private List<JsonObject> describe(Map<String, Object> claims, Set<String> derived) {
    return claims.entrySet().stream()
        .map(
            claim -> {
              boolean personal =
                  derived.contains(key(claim.getKey())) || isPersonal(Map.ofEntries(claim));
              return new JsonObject()
                  .put("name", claim.getKey())
                  .put("value", personal ? null : toJson(claim.getValue()))
                  .put("personal", personal);
            })
        .toList();
  }

  private int versionAt(long time) {
    return versions.stream()
        .filter(derived -> derived.savedAt() <= time)
        .mapToInt(Derived::version)
        .max()
        .orElse(0);
  }

  private Set<String> derivedBy(List<Rule> rules) {
    return rules.stream()
        .filter(rule -> names.contains(key(rule.source().name())))
        .map(rule -> key(rule.claim()))
        .collect(toSet());
  }

  public static Optional<String> reveal(String claims, String name) {
    return Optional.ofNullable(ClaimValues.parse(claims, "The claims").get(name))
        .map(PersonalClaims::toJson);
  }

  private boolean isPersonal(Object value) {
    if (value instanceof Map<?, ?> fields) {
      return fields.entrySet().stream()
          .anyMatch(field -> names.contains(key(field.getKey())) || isPersonal(field.getValue()));
    }
    return value instanceof List<?> items && items.stream().anyMatch(this::isPersonal);
  }

  private static String toJson(Object value) {
    String list = JSONArrayUtils.toJSONString(List.of(value));
    return list.substring(1, list.length() - 1);
  }

  private static String key(Object name) {
    return String.valueOf(name).toLowerCase(Locale.ROOT);
  }
}
