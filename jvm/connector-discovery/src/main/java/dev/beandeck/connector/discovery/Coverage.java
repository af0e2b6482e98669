package dev.beandeck.connector.discovery;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** How many of a library's units or pools are watched, and why any others are not. */
public final class Coverage {

  static final Coverage NONE = new Coverage(0, Collections.emptyList());

  final int watched;
  final List<String> waiting;
  final List<String> problems;

  /** Each problem is a sentence for the admin. */
  public Coverage(int watched, List<String> problems) {
    this(watched, Collections.emptyList(), problems);
  }

  /** Also with a sentence for each unit or pool that will be watched as soon as it is used. */
  public Coverage(int watched, List<String> waiting, List<String> problems) {
    this.watched = watched;
    this.waiting = new ArrayList<>(waiting);
    this.problems = new ArrayList<>(problems);
  }

  public List<String> problems() {
    return problems;
  }
}
