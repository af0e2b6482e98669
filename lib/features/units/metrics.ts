import { counter } from "@/lib/engine/readings/metric";

export const COORDINATION_METRICS = {
  sent: counter("cache_coordination_sent_total", "Cache coordination messages sent to other nodes"),
  received: counter("cache_coordination_received_total", "Cache coordination messages received from other nodes"),
};
