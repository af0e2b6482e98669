import { counter } from "@/lib/core/history/metric";

export const NOTIFICATION_METRICS = {
  events: counter("notification_events_total", "Change notifications received for the table"),
};
