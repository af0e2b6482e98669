package dev.beandeck.lab.beans;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

final class Workbench implements WorkbenchMXBean {
  private final AtomicLong ticks = new AtomicLong();
  private final AtomicInteger calls = new AtomicInteger();
  private volatile int limit = 10;
  private volatile long big = 9007199254740993L;
  private volatile double ratio = 0.5;
  private volatile boolean enabled = true;
  private volatile String label = "<b>plain</b>";
  private volatile String password = "lab-s3cret";
  private volatile String url = "jdbc:postgresql://db/lab?user=lab&password=lab-s3cret";

  @Override
  public int getLimit() {
    return limit;
  }

  @Override
  public void setLimit(int limit) {
    if (limit < 0) {
      throw new IllegalArgumentException("The limit cannot be negative");
    }
    // A setter that keeps something other than it was given.
    this.limit = Math.min(limit, 1000);
  }

  @Override
  public long getBig() {
    return big;
  }

  @Override
  public void setBig(long big) {
    this.big = big;
  }

  @Override
  public double getRatio() {
    return ratio;
  }

  @Override
  public void setRatio(double ratio) {
    this.ratio = ratio;
  }

  @Override
  public boolean isEnabled() {
    return enabled;
  }

  @Override
  public void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  @Override
  public String getLabel() {
    return label;
  }

  @Override
  public void setLabel(String label) {
    this.label = label;
  }

  @Override
  public String getPassword() {
    return password;
  }

  @Override
  public void setPassword(String password) {
    this.password = password;
  }

  @Override
  public String getUrl() {
    return url;
  }

  @Override
  public void setUrl(String url) {
    this.url = url;
  }

  @Override
  public long getTicks() {
    return ticks.incrementAndGet();
  }

  @Override
  public String getBroken() {
    throw new IllegalStateException("This attribute always fails");
  }

  @Override
  public long[] getSizes() {
    return new long[] {1, 2, big};
  }

  @Override
  public Shelf getShelf() {
    return new Shelf("top", limit);
  }

  @Override
  public List<Shelf> getShelves() {
    return List.of(getShelf(), new Shelf("bottom", 3));
  }

  @Override
  public Map<String, String> getSettings() {
    return Map.of("colour", "green", "db.password", password);
  }

  @Override
  public int getCalls() {
    return calls.get();
  }

  @Override
  public long add(long left, long right) {
    calls.incrementAndGet();
    return left + right;
  }

  @Override
  public String describe(int number) {
    calls.incrementAndGet();
    return "the number " + number;
  }

  @Override
  public String describe(String text) {
    calls.incrementAndGet();
    return "the text " + text;
  }

  @Override
  public String join(String[] words, boolean loud) {
    calls.incrementAndGet();
    return String.join(" ", words) + (loud ? "!" : ".");
  }

  @Override
  public boolean signIn(String user, String password) {
    calls.incrementAndGet();
    return password.equals(this.password);
  }

  @Override
  public void reset() {
    calls.set(0);
  }

  @Override
  public void fail() {
    throw new IllegalStateException("This operation always fails");
  }
}
