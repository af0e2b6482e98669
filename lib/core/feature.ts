import type { AnyAction } from "./actions/definition";
import type { FeatureAlerts } from "./alerts/rule";
import type { Probe } from "./collector/probe";
import type { Database } from "./db/client";
import type { Finding } from "./findings/finding";
import type { WatchedNode } from "./fleet/watched-node";
import type { AnyEndpoint } from "./http/endpoint";
import type { Services } from "./services";

/** All that core knows of a feature. */
export interface Feature {
  probes?: readonly Probe<unknown>[];
  actions?: readonly AnyAction[];
  endpoints: readonly AnyEndpoint[];
  /** What needs attention in one app. */
  findings?(nodes: readonly WatchedNode[], services: Services): Finding[] | Promise<Finding[]>;
  /** Drops the feature's old rows. Runs every minute. */
  prune?(db: Database): Promise<void>;
  jobs?: readonly Job[];
  alerts?: FeatureAlerts;
}

/** Work that every console does again and again. It must claim what it takes, as there may be several consoles. */
export interface Job {
  name: string;
  everyMs: number;
  run(services: Services): Promise<void>;
}

export function probesOf(features: readonly Feature[]): Probe<unknown>[] {
  return features.flatMap((feature) => feature.probes ?? []);
}

/** Those that every poll reads, and that say what a node has to offer. */
export function regularProbesOf(features: readonly Feature[]): Probe<unknown>[] {
  return probesOf(features).filter(({ everyPolls }) => everyPolls === undefined);
}

export function actionsOf(features: readonly Feature[]): AnyAction[] {
  return features.flatMap((feature) => feature.actions ?? []);
}
