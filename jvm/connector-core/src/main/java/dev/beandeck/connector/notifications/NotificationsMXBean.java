package dev.beandeck.connector.notifications;

/** The latest changes that the database announced to one unit. */
public interface NotificationsMXBean {

  /** Oldest first. Any epoch but the snapshot's reads from the start. */
  EventPage eventsAfter(String epoch, long sequence);
}
