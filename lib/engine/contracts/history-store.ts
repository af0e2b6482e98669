export interface HistoryStore {
  append(nodeId: number, at: number, series: Series): Promise<void>;
  read(query: HistoryQuery): Promise<HistoryAnswer>;
  /** Rolls up, and drops what is past keeping. */
  maintain(now: number, stopping?: AbortSignal): Promise<void>;
  /** The finest step that the store has for a chart of this span. */
  resolutionMs(spanMs: number): number;
}

/** The values of one poll, each under a key of its own. A map will do. */
export interface Series {
  keys(): Iterable<string>;
  values(): Iterable<number>;
}

export interface HistoryQuery {
  nodeIds: readonly number[];
  keys: readonly string[];
  from: number;
  to: number;
  stepMs: number;
}

export interface HistoryAnswer {
  /** Steps with no sample are left out. */
  points: HistoryPoint[];
  /** Why some points are missing that the store should have. */
  problem?: string;
}

export interface HistoryPoint {
  nodeId: number;
  key: string;
  /** Steps since `from`. */
  step: number;
  mean: number;
  peak: number;
}
