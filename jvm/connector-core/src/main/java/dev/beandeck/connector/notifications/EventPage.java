package dev.beandeck.connector.notifications;

import java.util.List;

/**
 * The events after some sequence number.
 *
 * @param dropped how many of them are no longer kept
 */
public record EventPage(String epoch, long dropped, List<ChangeEvent> events) {}
