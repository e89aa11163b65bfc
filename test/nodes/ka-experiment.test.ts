import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { monteCarlo } from '../../src';
import { assertClose } from '../support/close';
import { deploy, undeploy } from '../support/flow';
import { until } from '../support/node-red';
import { collect } from '../support/run';

const outcome = async (options) => (await collect(monteCarlo(options), [0])).at(-1);

describe('ka-experiment', () => {
  afterEach(undeploy);

  for (const algorithm of ['kaczmarz', 'lms']) {
    it(`meets the reference for ${algorithm}, as far as 3,000 trials can`, async () => {
      const { overSnr, overIterations } = await outcome({ algorithm, trials: 3000, threads: 2 });
      const lines = readFileSync(join(__dirname, `../reference/${algorithm}-over-snr.csv`), 'utf8')
        .trim()
        .split('\n');
      lines.slice(1).forEach((line, i) => {
        const [snr, ...expected] = line.split(',').map(Number);
        const ratios = ['plain', 'aided', 'leastSquares', 'map'].map(
          (curve, j) => overSnr[curve][i] / expected[j],
        );
        assertClose([overSnr.snr[i], ratios], [snr, [1, 1, 1, 1]], 0.06);
      });
      // Before any step the error is the prior's: five variances of 0.1.
      assertClose(overIterations.aided[0], 0.5, 0.02);
      assert.equal(
        overIterations.aided.at(-1),
        overSnr.aided[overSnr.snr.indexOf(overIterations.snr)],
      );
    });
  }

  it('gives the same numbers on any number of threads', async () => {
    const options = { trials: 1000, seed: 9 };
    assert.deepEqual(
      await outcome({ ...options, threads: 1 }),
      await outcome({ ...options, threads: 2 }),
    );
  });

  it('shows that a confident, wrong prior hurts', async () => {
    const wrong = {
      prior: { variance: 0.001 },
      truth: 'other',
      truePrior: { mean: [1, -1, 1, -1, 1], variance: 0.01 },
    };
    const { overSnr } = await outcome({ ...wrong, snrs: [10], trials: 100 });
    assert.ok(overSnr.map[0] > 10 * overSnr.leastSquares[0]);
  });

  it('sends results as they fill in, and can be cancelled', async () => {
    const flow = await deploy([{ id: 'e', type: 'ka-experiment', trials: 1e8, wires: [['out']] }]);
    flow.node('e').receive({ mine: 1 });
    const { payload, mine } = await until(() => flow.received[0]);
    assert.deepEqual([payload.done, payload.totalTrials, mine], [false, 1e8, 1]);
    const sent = await flow.send('e', { cancel: true, settings: { trials: 10 } });
    assert.deepEqual([sent.at(-1).payload.done, sent.at(-1).payload.trials], [true, 10]);
  });
});
