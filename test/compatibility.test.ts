import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertClose } from './support/close';
import { cleanUp, scratchFolder, startNodeRed } from './support/node-red';
import { served } from './support/served';

// What users have stored must open in every later release. Add a folder for a new format, and never
// change an old one.
const FIXTURES = join(__dirname, 'fixtures');

for (const format of readdirSync(FIXTURES)) {
  describe(`what was stored in ${format}`, () => {
    const read = (name) => JSON.parse(readFileSync(join(FIXTURES, format, name), 'utf8'));
    const [flow, kept] = [read('flow.json'), Object.entries(read('snapshots.json'))];
    const topic = 'hall';

    afterEach(cleanUp);

    async function assertWhole(red) {
      for (const [id, { snapshot, coefficients, count }] of kept) {
        assert.deepEqual(await red.post(`/${id}`, { topic, snapshot: true }), snapshot, id);
        if (!coefficients) continue;
        const result = await red.post(`/${id}`, { topic, payload: { x: 0.5 } });
        assertClose([result.coefficients, result.count], [coefficients, count], 1e-12, id);
      }
      assert.doesNotMatch(red.log(), /\[(error|warn)\] \[ka-|missing types/);
    }

    it('opens from a user folder: a flow with every node, and its state', async () => {
      const folder = scratchFolder();
      cpSync(join(FIXTURES, format, 'ka-lms-state'), join(folder, 'ka-lms-state'), {
        recursive: true,
      });
      await assertWhole(await startNodeRed(served(flow), { folder }));
    });

    it('opens from snapshots', async () => {
      const red = await startNodeRed(served(flow));
      for (const [id, { snapshot }] of kept)
        await red.post(`/${id}`, { topic, restore: snapshot, snapshot: true });
      await assertWhole(red);
    });
  });
}
