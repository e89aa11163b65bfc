import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import manifest from '../package.json';
import { PROJECT } from '../scripts/node-red-process';
import * as library from '../src';

const load = createRequire(__filename);
const read = (page) => readFileSync(join(PROJECT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const found = (page, pattern) => [...read(page).matchAll(pattern)].map(([, ...groups]) => groups);
const node = (...args) => execFileSync(process.execPath, args, { cwd: PROJECT, encoding: 'utf8' });

describe('the docs', () => {
  it('have programs that type-check against the built package, and print what they say', function () {
    this.timeout(120_000);
    const programs = PAGES.flatMap((page) =>
      found(page, /```ts\n(.*?)```(?:\s+```text\n(.*?)```)?/gs),
    );
    assert.ok(programs.length > 0);
    // Inside the project, where the package can be imported by its own name.
    const folder = join(PROJECT, 'test-output', 'docs');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    programs.forEach(([code], i) => writeFileSync(join(folder, `${i}.mts`), code));
    const compilerOptions = { strict: true, module: 'node16', rootDir: '.', types: ['node'] };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    node(load.resolve('typescript/bin/tsc'), '-p', folder);
    programs.forEach(([, printed], i) => assert.equal(node(join(folder, `${i}.mjs`)), printed));
  });

  it('name only files and commands that exist', () => {
    for (const page of PAGES) {
      const links = found(page, /\]\((?!https?:)([^)#]+)/g).map(([link]) =>
        join(dirname(page), link),
      );
      const paths = found(page, /`((?:src|nodes|test|docs)\/[\w/.-]+)`/g).flat();
      for (const path of [...links, ...paths])
        assert.ok(existsSync(join(PROJECT, path)), `${page}: ${path}`);
      for (const [script] of found(page, /npm run ([\w:-]+)/g))
        assert.ok(manifest.scripts[script], script);
    }
  });

  it('describe every setting and every export', () => {
    const sections = read('docs/nodes.md').split(/^## /m);
    for (const type of Object.keys(manifest['node-red'].nodes)) {
      const text = sections.find((one) => one.startsWith(`${type}\n`)) + read('docs/production.md');
      for (const name of Object.keys(load(`../nodes/${type}/form`).form.settings))
        assert.ok(text.includes(`\`${name}\``), `${type}: ${name}`);
    }
    for (const name of Object.keys(library))
      assert.ok(read('docs/library.md').includes(`\`${name}(`), name);
  });
});
