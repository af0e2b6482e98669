package dev.beandeck.connector.sizing;

/**
 * Limits the lookups that all samplers together record in one window, however many caches are busy.
 */
final class SamplingLimit {
  static final SamplingLimit OF_JVM = new SamplingLimit();

  /**
   * A sampler asks only once in this many samples, so a quiet one is never paused by the busy ones.
   */
  static final int STEP = 1_000;

  private boolean begun;
  private long windowEndsAt;
  private int samples;

  /** Counts one step that a sampler has made, and answers whether it may make another. */
  synchronized boolean allowsMore(long now) {
    if (!begun || now >= windowEndsAt) {
      begun = true;
      windowEndsAt = now + ReuseSampler.WINDOW_MS;
      samples = 0;
    }
    samples += STEP;
    return samples < ReuseSampler.SAMPLES_PER_WINDOW;
  }
}
