import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildEditor } from './build-editor';
import { buildKernels } from './build-kernels';

async function main(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const compiler = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  buildKernels();
  const types = readdirSync('nodes').filter((type) => existsSync(join('nodes', type, 'editor.ts')));
  await Promise.all(types.map(buildEditor));
}

void main();
