package dev.beandeck.connector.oauth.claims;

import com.nimbusds.jose.util.JSONObjectUtils;
import dev.beandeck.connector.Outcome;
import dev.beandeck.connector.Refusal;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** The current rules, their earlier versions, and which claims they make personal. */
public final class RuleVersions {
  record Current(int version, List<Rule> rules) {
    static final Current NONE = new Current(0, List.of());
  }

  private final RuleStore store;
  private final Clock clock;
  private final PersonalClaims personal;
  private final List<RuleStore.Version> versions = new CopyOnWriteArrayList<>();
  private volatile Current current = Current.NONE;

  public RuleVersions(RuleStore store, PersonalClaims personal, Clock clock) {
    this.store = store;
    this.personal = personal;
    this.clock = clock;
  }

  /** Loads the versions that any node has saved since. Throws at one that it cannot read. */
  public synchronized void reload() {
    for (RuleStore.Version version : store.after(version())) {
      List<Rule> rules = Rule.parseAll(rulesOf(version));
      personal.learnFrom(version, rules);
      current = new Current(version.number(), rules);
      versions.add(version);
    }
  }

  /** 0 until rules are first saved. */
  public int version() {
    return versions.size();
  }

  Current current() {
    return current;
  }

  List<RuleStore.Version> versions() {
    return versions;
  }

  /** Nodes that share a store are all sent the same request, and all but the first find it done. */
  Outcome save(int basedOn, Object rules) {
    int count = Rule.parseAll(rules).size();
    var next =
        new RuleStore.Version(
            basedOn + 1, clock.millis(), JSONObjectUtils.toJSONString(Map.of("rules", rules)));
    reload();
    if (basedOn == version()) {
      store.add(next);
      reload();
    }
    if (next.number() != version() || !rulesOf(versions.get(basedOn)).equals(rules)) {
      throw new Refusal(
          "The rules are at version "
              + version()
              + ", not "
              + basedOn
              + ": someone else has changed them.");
    }
    return Outcome.applied(count);
  }

  static Object rulesOf(RuleStore.Version version) {
    return ClaimValues.parse(version.rules(), "Version " + version.number() + " of the rules")
        .get("rules");
  }
}
