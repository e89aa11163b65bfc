import { createHash } from 'node:crypto';
import type { Work } from '../maths/work';

/** The SHA-256 of a text that comes in parts. */
export function* digestOfParts(parts: Iterable<string>): Work<string> {
  const hash = createHash('sha256');
  for (const part of parts) {
    hash.update(part);
    yield;
  }
  return hash.digest('hex');
}
