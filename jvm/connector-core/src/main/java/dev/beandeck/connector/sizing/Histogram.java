package dev.beandeck.connector.sizing;

import java.util.ArrayList;
import java.util.List;

/** Lookups by the least size of an LRU cache that would have answered them. Not thread-safe. */
final class Histogram {

  /** Sixteen bins to each doubling, so that none is wider than a sixteenth of its size. */
  private static final int STEP_BITS = 4;

  private static final int STEPS = 1 << STEP_BITS;
  private static final int DEEPEST = (1 << 26) - 1;

  private final double[] bins = new double[binOf(DEEPEST) + 1];

  /** The depth is the number of other keys that were used in between. */
  void add(double depth, double weight) {
    bins[binOf((int) Math.min(depth, DEEPEST))] += weight;
  }

  void scale(double factor) {
    for (int bin = 0; bin < bins.length; bin++) {
      bins[bin] *= factor;
    }
  }

  /** Rows of {@code [above, upTo, lookups]}, without the empty ones. */
  List<List<Number>> rows() {
    List<List<Number>> rows = new ArrayList<>();
    for (int bin = 0; bin < bins.length; bin++) {
      double lookups = rounded(bins[bin]);
      if (lookups > 0) {
        rows.add(List.of(leastDepthOf(bin), leastDepthOf(bin + 1), lookups));
      }
    }
    return rows;
  }

  static double rounded(double count) {
    return Math.round(count * 100) / 100.0;
  }

  private static int binOf(int depth) {
    int shift = Math.max(0, Integer.SIZE - Integer.numberOfLeadingZeros(depth) - STEP_BITS - 1);
    return shift * STEPS + (depth >> shift);
  }

  private static int leastDepthOf(int bin) {
    int shift = Math.max(0, bin / STEPS - 1);
    return (bin - shift * STEPS) << shift;
  }
}
