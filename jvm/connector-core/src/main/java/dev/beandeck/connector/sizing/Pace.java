package dev.beandeck.connector.sizing;

/** The look-ups that samplers may record in one turn between them, however many caches are hot. */
final class Pace {
  static final Pace OF_JVM = new Pace();

  /** A sampler asks this seldom, so a quiet one is never stopped by the busy ones. */
  static final int STEP = 1_000;

  private boolean begun;
  private long turnEndsAt;
  private int samples;

  /** Counts one step that a sampler has made, and answers whether it may make another. */
  synchronized boolean allowsMore(long now) {
    if (!begun || now >= turnEndsAt) {
      begun = true;
      turnEndsAt = now + ReuseSampler.TURN_MS;
      samples = 0;
    }
    samples += STEP;
    return samples < ReuseSampler.SAMPLES_PER_TURN;
  }
}
