import { counter, gauge } from "@/lib/engine/readings/metric";

export const NOTIFICATION_METRICS = {
  events: counter("notification_events_total", "Change notifications received for the table"),
  healthy: gauge("notification_healthy", "1 while the table's change notification is healthy, otherwise 0"),
};

export const LISTENER_METRICS = {
  events: counter("notification_listener_events_total", "Change notifications received for all the unit's tables"),
  lag: gauge("notification_lag_seconds", "The time that a heartbeat takes through the database and back"),
};
