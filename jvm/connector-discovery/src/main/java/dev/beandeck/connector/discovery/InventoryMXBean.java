package dev.beandeck.connector.discovery;

import java.util.List;

/** The libraries that were found. The console decides what each means for the admin. */
public interface InventoryMXBean {

  /** Either {@code agent} or {@code starter}. */
  String getSource();

  List<FoundLibrary> getLibraries();
}
