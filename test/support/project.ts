import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../../scripts/node-red-process';

export const NODE_TYPES = readdirSync(join(PROJECT, 'nodes')).filter((name) => name !== 'common');

export const EXAMPLES = readdirSync(join(PROJECT, 'examples')).map((file) =>
  file.replace('.json', ''),
);
