import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Applied, Receipt } from "@/lib/engine/contracts/action";

export const POOL_KINDS = ["hikari", "provider", "stock", "payara"] as const;

/** What a pool would need in order to report its use. */
export const MISSING_SOURCES = ["connector", "payara-monitoring", "payara-agent"] as const;
export type MissingSource = (typeof MISSING_SOURCES)[number];

export interface Bounds {
  min: number;
  max: number;
}

export interface Pool extends Bounds {
  kind: (typeof POOL_KINDS)[number];
  /** Null for a data source, which belongs to no one persistence unit. */
  unit: string | null;
  name: string;
  /** That of its unit, where the connector reports one. */
  epoch?: string;
  /** Set for a HikariCP pool that is reached through the connector's MBean. */
  connector?: true;
  active: number | null;
  idle: number | null;
  waiting: number | null;
  /** Set when the counts are null. */
  lacks?: MissingSource;
  /** Why the console does not resize it. */
  readOnlyBecause?: string;
}

/** Every unit has a pool named `default`. */
export function poolTitle({ name, unit }: Pick<Pool, "name" | "unit">): string {
  return unit === null ? name : `${name} of ${unit}`;
}

export function uncounted(lacks: MissingSource): Pick<Pool, "active" | "idle" | "waiting" | "lacks"> {
  return { active: null, idle: null, waiting: null, lacks };
}

/** One kind of connection pool. */
export interface PoolDriver {
  read(jvm: Jvm): Reply<Pool[]>;
  resize(jvm: Jvm, pool: Pool, to: Bounds, operationId: string): Reply<Applied>;
  receipt?(jvm: Jvm, pool: Pool, operationId: string): Reply<Receipt> | undefined;
  /** When a new maximum takes hold, for the preview. */
  effects?: { growing: string; shrinking: string };
}
