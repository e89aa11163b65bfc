/** What the runtime tells the form about a filter's streams. */
export interface StreamList {
  readonly isRunning: boolean;
  readonly total: number;
  /** The first of those that match the search. */
  readonly streams: { topic: string; count: number; coefficients: number[]; hasMore: boolean }[];
}
