// Runs the node tests and the demo on Node-RED 5, with the Node.js 22 that it needs. Neither may be
// a dependency: a package named node would replace the Node.js of every npm script.
import { execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './node-red-process';

const FOLDER = join(PROJECT, 'node_modules', '.cache', 'node-red-5');
const TESTS = [
  '"test/nodes/**/*.test.ts"',
  'test/system/dashboard.test.ts',
  'test/system/examples.test.ts',
];

mkdirSync(FOLDER, { recursive: true });
writeFileSync(join(FOLDER, 'package.json'), '{"private": true}');
execSync('npm install --no-audit --no-fund --ignore-scripts --loglevel=error node-red@~5.0.7', {
  cwd: FOLDER,
  stdio: 'inherit',
});
const onNode22 = 'npx --yes --package node@22 -- node';
execSync(`${onNode22} -e "assert.match(process.version, /^v22/)"`, { stdio: 'inherit' });
execSync(`${onNode22} node_modules/mocha/bin/mocha.js --timeout 180000 ${TESTS.join(' ')}`, {
  stdio: 'inherit',
  env: { ...process.env, NODE_RED_MODULE: join(FOLDER, 'node_modules', 'node-red') },
});
