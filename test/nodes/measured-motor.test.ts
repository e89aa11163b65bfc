import assert from 'node:assert/strict';
import { measuredRows } from '../support/measured-data';
import { cleanUp, startNodeRed } from '../support/node-red';
import { fit } from '../support/plants';
import { report } from '../support/report';
import { served } from '../support/served';

describe('a measured motor in a real Node-RED', () => {
  afterEach(cleanUp);

  it('is learned on its first half, in raw units, and predicted on its second', async function () {
    const rows = measuredRows(this, 'dc-motor.csv');
    const red = await startNodeRed(
      served([
        { id: 'tab', type: 'tab' },
        { id: 'p', type: 'ka-prior', variance: 1e4 },
        { id: 'f', z: 'tab', type: 'ka-lms', signals: [{ key: 'u', taps: 20 }], prior: 'p' },
      ]),
    );
    const half = Math.floor(rows.length / 2);
    await red.post('/f', { payload: rows.slice(0, half) });
    const { target, prediction } = await red.post('/f', {
      payload: rows.slice(half),
      learn: false,
    });
    assert.ok(report('Motor, fit', fit(target, prediction)) >= 50);
  });
});
