import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../package.json';
import { PROJECT } from '../scripts/node-red-process';

describe('the package', () => {
  it('meets the flow library’s scorecard', () => {
    assert.match(manifest.name, /^@[\w-]+\//);
    assert.ok(manifest.license && existsSync(join(PROJECT, 'LICENSE')));
    assert.ok(manifest.keywords.includes('node-red'));
    assert.ok(manifest['node-red'].version && manifest.engines.node);
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
  });

  it('lists every node, each built with its editor file', () => {
    const types = readdirSync(join(PROJECT, 'nodes')).filter((name) => name !== 'common');
    const { nodes } = manifest['node-red'];
    assert.deepEqual(Object.keys(nodes).sort(), types);
    for (const file of Object.values(nodes))
      assert.ok(existsSync(join(PROJECT, file.replace(/js$/, 'html'))), file);
  });
});
