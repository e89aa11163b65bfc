/** Saved state holds a clock as its place in this list. */
export const CLOCKS = ['arrival', 'sender', 'log'] as const;

/** One value of one channel, with its time in milliseconds. */
export interface Reading {
  /** NO_TOPIC for a channel with no wildcard, which serves every device. */
  readonly device: string;
  readonly channel: number;
  readonly time: number;
  /** NaN where the sensor says that it has none. */
  readonly value: number;
  /** The value was a word or a boolean: a state that lasts until the next, and no measurement. */
  readonly isState: boolean;
  /** Where the time comes from: the arrival, the sender, or a log. */
  readonly clock: (typeof CLOCKS)[number];
}
