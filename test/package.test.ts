import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../package.json';
import { PROJECT } from '../scripts/node-red-process';
import { NODE_TYPES } from './support/project';

describe('the package', () => {
  it('meets the flow library’s scorecard', () => {
    assert.match(manifest.name, /^@[\w-]+\//);
    assert.ok(manifest.license && existsSync(join(PROJECT, 'LICENSE')));
    assert.ok(manifest.keywords.includes('node-red'));
    assert.ok(manifest['node-red'].version && manifest.engines.node);
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
  });

  it('lists every node, each built with its editor file', () => {
    const { nodes } = manifest['node-red'];
    assert.deepEqual(Object.keys(nodes).sort(), NODE_TYPES);
    for (const file of Object.values(nodes))
      assert.ok(existsSync(join(PROJECT, file.replace(/js$/, 'html'))), file);
  });
});
