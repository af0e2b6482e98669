import type { Lifetime } from "../cli/system/lifetime";

export interface Measurement {
  /** Printed as a table. */
  rows: Record<string, string | number>[];
  /** Versions and the like, without which the rows cannot be compared with another run's. */
  conditions: Record<string, string>;
  /** The promises of the product that this run saw broken. */
  broken: string[];
}

export type Benchmark = (context: { lifetime: Lifetime; scratch: string }) => Promise<Measurement>;
