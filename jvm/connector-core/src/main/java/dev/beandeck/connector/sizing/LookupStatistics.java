package dev.beandeck.connector.sizing;

import static dev.beandeck.connector.sizing.Histogram.rounded;

import dev.beandeck.connector.JsonObject;
import java.util.List;

/**
 * A sampler's recent statistics. The counters are exact and take no lock. The rest is scaled up
 * from the sample, under the sampler's lock. All values decay at the same rate, so their ratios
 * stay correct.
 */
final class LookupStatistics {

  private final DecayingCounter hits = new DecayingCounter();
  private final DecayingCounter absent = new DecayingCounter();
  private final DecayingCounter expired = new DecayingCounter();
  private final DecayingCounter invalidated = new DecayingCounter();
  private final DecayingCounter bypassed = new DecayingCounter();
  final DecayingCounter noRow = new DecayingCounter();

  final DecayingCounter updates = new DecayingCounter();
  final Histogram reuses = new Histogram();
  double firstUses;
  double preloaded;
  double wouldExpire;
  double removed;
  double expiredOnly;
  double seconds;

  void count(LookupResult result) {
    DecayingCounter count =
        switch (result) {
          case HIT -> hits;
          case ABSENT -> absent;
          case EXPIRED -> expired;
          case INVALIDATED -> invalidated;
          case BYPASSED -> bypassed;
        };
    count.increment();
  }

  long totalLookups() {
    return hits.total() + absent.total() + expired.total() + invalidated.total() + bypassed.total();
  }

  void scale(double factor) {
    for (DecayingCounter count :
        List.of(hits, absent, expired, invalidated, bypassed, noRow, updates)) {
      count.scale(factor);
    }
    reuses.scale(factor);
    firstUses *= factor;
    preloaded *= factor;
    wouldExpire *= factor;
    removed *= factor;
    expiredOnly *= factor;
    seconds *= factor;
  }

  JsonObject toJson() {
    double misses = absent.value() + expired.value() + invalidated.value() + bypassed.value();
    double answered = hits.value();
    return new JsonObject()
        .put("seconds", rounded(seconds))
        .put("lookUps", rounded(answered + misses))
        .put("hits", rounded(answered))
        .put("expired", rounded(expired.value()))
        .put("invalidated", rounded(invalidated.value()))
        .put("bypassed", rounded(bypassed.value()))
        .put("noRow", rounded(noRow.value()))
        .put("firstUses", rounded(firstUses))
        .put("preloaded", rounded(preloaded))
        .put("wouldExpire", rounded(wouldExpire))
        .put("removed", rounded(removed))
        .put("expiredOnly", rounded(expiredOnly))
        .put("updates", rounded(updates.value()))
        .put("reuses", reuses.rows());
  }
}
