export interface HistoryStore {
  append(nodeId: number, at: number, series: ReadonlyMap<string, number>): Promise<void>;
  /** Steps with no sample are left out. */
  read(query: HistoryQuery): Promise<HistoryPoint[]>;
  /** Rolls up, and drops what is past keeping. */
  maintain(now: number): Promise<void>;
  /** The finest step that the store has for a chart of this span. */
  resolutionMs(spanMs: number): number;
}

export interface HistoryQuery {
  nodeIds: readonly number[];
  keys: readonly string[];
  from: number;
  to: number;
  stepMs: number;
}

export interface HistoryPoint {
  nodeId: number;
  key: string;
  /** Steps since `from`. */
  step: number;
  mean: number;
  peak: number;
}
