package dev.beandeck.connector.oauth.claims;

import com.nimbusds.jose.util.JSONArrayUtils;
import dev.beandeck.connector.JsonObject;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Keeps the values of personal claims in the JVM until one is asked for by name. */
public final class PersonalClaims {
  private final Set<String> names = ConcurrentHashMap.newKeySet();

  public PersonalClaims(Collection<String> further) {
    Stream.concat(Stream.of("ssn", "email"), further.stream())
        .map(PersonalClaims::key)
        .forEach(names::add);
  }

  /** A personal attribute stays personal under whatever name a rule gives it. */
  void learnFrom(List<Rule> rules) {
    rules.stream()
        .filter(rule -> names.contains(key(rule.source().name())))
        .forEach(rule -> names.add(key(rule.claim())));
  }

  PersonalClaims withDraft(List<Rule> rules) {
    var draft = new PersonalClaims(names);
    draft.learnFrom(rules);
    return draft;
  }

  /** Each claim with its value as JSON text, which is null for a personal one. */
  public List<JsonObject> describe(String claims) {
    return ClaimValues.parse(claims, "The claims").entrySet().stream()
        .map(
            claim -> {
              boolean personal = isPersonal(Map.ofEntries(claim));
              return new JsonObject()
                  .put("name", claim.getKey())
                  .put("value", personal ? null : toJson(claim.getValue()))
                  .put("personal", personal);
            })
        .toList();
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
