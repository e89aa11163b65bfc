import type { Message } from '../streams/message';
import type { ChartSettings } from './settings';

export type Point = readonly [x: number | string, y: number | null];

export interface Series {
  /** Says what it is, where a source gives several. Otherwise it takes its source's name. */
  readonly name?: string;
  /** It belongs to the plant, so two filters on the same topic draw it once. */
  readonly isShared?: boolean;
  /** A band is one outline: along its top, then back along its bottom. */
  readonly look: 'line' | 'dashed' | 'dots' | 'band' | 'bars';
  readonly points: readonly Point[];
}

export interface Picture {
  readonly series: readonly Series[];
  readonly xAxis: 'value' | 'time' | 'log' | 'category';
  readonly yAxis: 'value' | 'log';
}

/** What one source, a filter and a topic, has contributed to a chart. */
export interface Trace {
  /** Throws, and changes nothing, if the message does not suit the view. */
  add(message: Readonly<Message>): void;
  draw(): Picture;
}

export type View = (settings: ChartSettings) => Trace;

/** A 95 % band is this many standard deviations wide on either side. */
export const BAND_WIDTH = 1.96;

export function band(
  edges: readonly (readonly [x: number, low: number, high: number])[],
): Series[] {
  const known = edges.filter(([, low, high]) => Number.isFinite(low + high));
  const top = known.map(([x, , high]): Point => [x, high]);
  const bottom = known.map(([x, low]): Point => [x, low]).reverse();
  return known.length > 1 ? [{ name: '95 % band', look: 'band', points: [...top, ...bottom] }] : [];
}

/** At most `most` evenly spread places out of `length`, the first and the last among them. */
export function thinned(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, i) => Math.round((i * (length - 1)) / (count - 1 || 1)));
}
