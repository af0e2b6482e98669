package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.OperationLog;
import dev.beandeck.connector.Options;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Settlement;
import java.util.Comparator;
import java.util.List;

/** Lets the console read, try and replace the rules. */
public final class ClaimRules implements ClaimRulesMXBean {
  private static final int MAX_LISTED = 50;

  private final RuleVersions ruleVersions;
  private final OperationLog operations = new OperationLog();
  private final Preview preview;

  public ClaimRules(RuleVersions ruleVersions, Preview preview) {
    this.ruleVersions = ruleVersions;
    this.preview = preview;
  }

  @Override
  public String versions(String options) {
    return JsonObject.answer(
        () -> {
          int upTo =
              Options.parse(options, "upTo")
                  .integer("upTo", 0, Integer.MAX_VALUE)
                  .orElse(Integer.MAX_VALUE);
          ruleVersions.reload();
          List<JsonObject> newestFirst =
              ruleVersions.versions().stream()
                  .filter(version -> version.number() <= upTo)
                  .sorted(Comparator.comparingInt(RuleStore.Version::number).reversed())
                  .limit(MAX_LISTED)
                  .map(
                      version ->
                          new JsonObject()
                              .put("version", version.number())
                              .put("savedAt", version.savedAt())
                              .put("rules", RuleVersions.rulesOf(version)))
                  .toList();
          return new JsonObject()
              .put("version", ruleVersions.version())
              .put("versions", newestFirst);
        });
  }

  @Override
  public String check(String request) {
    return JsonObject.answer(
        () -> new JsonObject().put("rules", Rule.parseAll(fieldsOf(request).get("rules")).size()));
  }

  @Override
  public String preview(String request) {
    return JsonObject.answer(() -> preview.of(fieldsOf(request)));
  }

  @Override
  public Outcome save(String request, String ticket) {
    return operations.run(
        ticket,
        () -> {
          JsonFields fields = fieldsOf(request);
          return ruleVersions.save(fields.integer("basedOn"), fields.get("rules"));
        });
  }

  @Override
  public Settlement settle(String ticket) {
    return operations.settle(ticket);
  }

  private static JsonFields fieldsOf(String request) {
    return new JsonFields(ClaimValues.parse(request, "The request"));
  }
}
