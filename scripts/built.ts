import { createRequire } from 'node:module';
import type * as Library from '../src';

/** The library as users get it. Timings use this, as source compiled on the fly is slower. */
export const built = createRequire(__filename)('../dist/src') as typeof Library;
