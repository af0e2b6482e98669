import type { Applied, Receipt } from "@/lib/core/actions/definition";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";

export const POOL_KINDS = ["hikari", "provider"] as const;

export interface Bounds {
  min: number;
  max: number;
}

export interface Pool extends Bounds {
  kind: (typeof POOL_KINDS)[number];
  /** Null for a data source, which belongs to no one persistence unit. */
  unit: string | null;
  name: string;
  active: number;
  idle: number;
  waiting: number;
  /** The MBean that resizes it. */
  mbean: string;
}

/** One kind of connection pool. */
export interface PoolDriver {
  read(jvm: Jvm): Reply<Pool[]>;
  resize(jvm: Jvm, pool: Pool, to: Bounds, ticket: string): Reply<Applied>;
  receipt?(jvm: Jvm, pool: Pool, ticket: string): Reply<Receipt>;
}
