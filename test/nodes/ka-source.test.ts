import assert from 'node:assert/strict';
import { simulatePlant } from '../../src';
import { assertClose } from '../support/close';
import { deploy, pause, undeploy } from '../support/flow';
import { until } from '../support/node-red';
import { distance, mean, times } from '../support/plants';
import { last, run } from '../support/run';

const source = (settings) =>
  deploy([{ id: 's', type: 'ka-source', wires: [['out']], ...settings }]);
const simulate = (options) => last(simulatePlant({ blockSize: 50_000, ...options }), [0]).payload;
const quiet = { noise: 'variance', noiseVariance: 0 };

describe('ka-source', () => {
  afterEach(undeploy);

  for (const input of ['gaussian', 'uniform', 'coloured', 'prbs', 'step', 'sine']) {
    it(`meets its signal-to-noise ratio on ${input} input`, () => {
      const [clean, noisy] = [simulate({ input, ...quiet }).y, simulate({ input, snr: 10 }).y];
      assertClose(
        mean(clean.map((y) => y * y)) / (distance(noisy, clean) / clean.length),
        10,
        0.08,
      );
    });
  }

  it('gives the step response of a first-order plant with dead time', () => {
    const plant = { response: 'first-order', gain: 2, timeConstant: 30, deadTime: 7, period: 2 };
    const { y } = simulate({ ...plant, ...quiet, input: 'step', stepAt: 0, blockSize: 40 });
    assertClose(
      y,
      times(40, (k) => 2 * (1 - Math.exp(-Math.max(0, 2 * k - 7) / 30))),
    );
  });

  it('draws each device’s response from the prior', () => {
    const prior = {
      mean: [1, -1],
      covariance: [
        [4, 1.2],
        [1.2, 1],
      ],
    };
    const truths = run(simulatePlant({ response: 'prior', prior, devices: 8000 }), [0]).map(
      ({ truth }) => truth,
    );
    const moment = (of) => mean(truths.map(([a, b]) => of(a - 1, b + 1)));
    assertClose(
      [moment((a) => a), moment((a) => a * a), moment((a, b) => a * b), moment((_, b) => b * b)],
      [0, 4, 1.2, 1],
      0.06,
    );
  });

  it('changes suddenly, or drifts, and says so in the truth', () => {
    const truths = (options) =>
      run(simulatePlant({ coefficients: [2], ...options }), [0, 0, 0]).map(({ truth }) => truth[0]);
    assert.deepEqual(truths({ changeAt: 2 }), [2, 2, 1]);
    assert.equal(new Set(truths({ drift: 0.01 })).size, 3);
  });

  it('repeats its run after a reset, and passes the reset on', async () => {
    const flow = await source({ trigger: 'demand', devices: 2 });
    const first = await flow.send('s', {});
    assert.deepEqual(await flow.send('s', { reset: true }), []);
    const again = await flow.send('s', {});
    assert.deepEqual(
      again.map(({ topic, reset }) => [topic, reset]),
      [
        ['device/1', true],
        ['device/2', true],
      ],
    );
    assert.deepEqual(
      again.map(({ payload }) => payload),
      first.map(({ payload }) => payload),
    );
    assert.notDeepEqual(first[0].payload, first[1].payload);
  });

  it('starts and stops its timer by message', async () => {
    const flow = await source({ interval: 0.005, autostart: false });
    await pause(50);
    assert.equal(flow.received.length, 0);
    await flow.send('s', { start: true });
    await until(() => flow.received.length >= 3);
    await flow.send('s', { stop: true });
    const { length } = flow.received;
    await pause(50);
    assert.equal(flow.received.length, length);
  });
});
