package dev.beandeck.lab.beans;

import java.util.List;
import java.util.Map;

public interface WorkbenchMXBean {
  record Shelf(String name, int items) {}

  int getLimit();

  void setLimit(int limit);

  long getBig();

  void setBig(long big);

  double getRatio();

  void setRatio(double ratio);

  boolean isEnabled();

  void setEnabled(boolean enabled);

  String getLabel();

  void setLabel(String label);

  String getPassword();

  void setPassword(String password);

  String getUrl();

  void setUrl(String url);

  long getTicks();

  String getBroken();

  long[] getSizes();

  Shelf getShelf();

  List<Shelf> getShelves();

  Map<String, String> getSettings();

  int getCalls();

  long add(long left, long right);

  String describe(int number);

  String describe(String text);

  String join(String[] words, boolean loud);

  boolean signIn(String user, String password);

  void reset();

  void fail();
}
