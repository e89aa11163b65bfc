import { readLog } from '../../src';
import { collect } from './run';

/** A log's rows. Rejects on a bad cell. */
export const rowsOf = async (content, options) =>
  (await collect(readLog({ timeZone: 'UTC', ...options }), [content]))[0];
