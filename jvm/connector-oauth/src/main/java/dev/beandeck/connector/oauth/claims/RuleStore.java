package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.oauth.ledger.Sql;
import java.util.List;

/** Every version of the rules, kept where a restart finds them without the console. */
public interface RuleStore {
  /**
   * One saved chain of rules.
   *
   * @param rules a JSON object whose field {@code rules} is the list
   */
  record Version(int number, long savedAt, String rules) {}

  /** Oldest first. */
  List<Version> after(int number);

  /** Does nothing if that number is taken. */
  void add(Version version);

  static RuleStore in(Sql sql) {
    return new RuleStore() {
      @Override
      public List<Version> after(int number) {
        return sql.query(
            "SELECT version, saved_at, rules FROM beandeck_claim_rules WHERE version > ? ORDER BY version",
            row -> new Version(row.getInt(1), row.getLong(2), row.getString(3)),
            number);
      }

      @Override
      public void add(Version version) {
        sql.insert(
            "INSERT INTO beandeck_claim_rules VALUES (?, ?, ?)",
            version.number(),
            version.savedAt(),
            version.rules());
      }
    };
  }
}
