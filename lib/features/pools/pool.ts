import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Applied, Receipt } from "@/lib/engine/contracts/action";
import type { Usage } from "./usage/schema";

export const POOL_KINDS = ["hikari", "provider", "stock", "payara", "data-source"] as const;

/** The pools that the connector watches, by the name that it reports. */
export const POOL_LIBRARIES: Partial<Record<string, string>> = {
  HIKARICP: "HikariCP",
  TOMCAT_JDBC: "Tomcat JDBC",
  DBCP: "Commons DBCP",
  AGROAL: "Agroal",
  ORACLE_UCP: "Oracle UCP",
  PAYARA_POOL: "GlassFish or Payara",
};

/** The maximum that a pool without one reports. */
export const UNLIMITED = 2 ** 31 - 1;

/** What a pool would need in order to report its use. */
export const MISSING_SOURCES = ["connector", "payara-monitoring", "payara-agent"] as const;
export type MissingSource = (typeof MISSING_SOURCES)[number];

export interface Bounds {
  min: number;
  max: number;
}

interface DatabaseLimit {
  /** Equal for all pools on one server. */
  server: string;
  maxConnections: number;
}

export interface Pool extends Bounds {
  kind: (typeof POOL_KINDS)[number];
  /** Null for a data source, which belongs to no one persistence unit. */
  unit: string | null;
  name: string;
  /** Changes when the pool or its unit is created again, where the connector reports it. */
  epoch?: string;
  /** These four are set for a data source that the connector watches. */
  library?: string;
  capabilities?: string[];
  database?: DatabaseLimit | null;
  usage?: Usage | null;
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
  effects?(pool: Pool): { growing: string; shrinking: string };
}
