import { gauge, type Labels } from "@/lib/engine/readings/metric";

export const POOL_METRICS = {
  active: gauge("pool_active", "Connections in use"),
  idle: gauge("pool_idle", "Connections open and free"),
  waiting: gauge("pool_waiting", "Threads waiting for a connection"),
  max: gauge("pool_max", "The pool's maximum size"),
};

export function poolLabels({ unit, name }: { unit: string | null; name: string }): Labels {
  return { unit: unit ?? "", pool: name };
}
