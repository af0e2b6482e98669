package dev.beandeck.connector.sizing;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a sampler as a console does. */
final class Reports {

  private static final JsonMapper JSON = new JsonMapper();

  private Reports() {}

  static JsonNode of(ReuseSampler sampler) {
    return JSON.readTree(sampler.toJson().toJson());
  }

  static double share(JsonNode report, String field) {
    return report.get(field).asDouble() / report.get("lookUps").asDouble();
  }

  /** The protocol's formula, for traffic with no expiry or invalidation. */
  static double hitRate(JsonNode report, int size) {
    double misses = report.get("firstUses").asDouble();
    for (JsonNode bin : report.get("reuses")) {
      double above = bin.get(0).asDouble();
      double upTo = bin.get(1).asDouble();
      misses += bin.get(2).asDouble() * Math.max(0, Math.min(1, (upTo - size) / (upTo - above)));
    }
    return Math.max(0, 1 - misses / report.get("lookUps").asDouble());
  }
}
