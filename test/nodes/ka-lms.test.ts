import assert from 'node:assert/strict';
import cases from '../reference/cases.json';
import { assertClose } from '../support/close';
import { deploy, pause, undeploy } from '../support/flow';
import { referenceSamples } from '../support/plants';

const filter = (settings, ...others) =>
  deploy([{ id: 'f', type: 'ka-lms', wires: [['out']], ...settings }, ...others]);
const line = { signals: [{ key: 'x', taps: 1 }] };
/** A filter whose coefficients are known exactly, so that predictions have a closed form. */
const known = (mean, settings) =>
  filter(
    { prior: 'p', offset: false, ...settings },
    { id: 'p', type: 'ka-prior', mean, variance: 0 },
  );
const result = async (flow, payload, more) =>
  (await flow.send('f', { payload, ...more }))[0].payload;

describe('ka-lms', () => {
  afterEach(undeploy);

  for (const example of cases) {
    it(`meets the reference for ${example.name}`, async () => {
      const prior = example.prior ? [{ id: 'p', type: 'ka-prior', ...example.prior }] : [];
      const flow = await filter({ offset: false, horizon: '50', prior: prior[0]?.id }, ...prior);
      for (const payload of referenceSamples(example)) await flow.send('f', { payload });
      assertClose(flow.received.at(-1).payload.coefficients, example.lms);
      const frozen = await result(flow, { x: 1, y: 100 });
      assertClose(frozen.coefficients, example.lms);
      assert.equal(frozen.count, 50);
    });
  }

  it('sends on the message that came in, with plain arrays', async () => {
    const flow = await filter({});
    const payload = { x: Float64Array.of(1, 2, 3, 4, 5, 6), y: Float32Array.of(1, 2, 3, 4, 5, 6) };
    const [message] = await flow.send('f', { topic: 'a', mine: 7, payload });
    assert.deepEqual([message.topic, message.mine, message.payload.count], ['a', 7, 2]);
    assert.deepEqual(message.payload, JSON.parse(JSON.stringify(message.payload)));
    assert.deepEqual(message.payload.prediction.slice(0, 4), [null, null, null, null]);
  });

  it('reads keys as literal names first, then as paths', async () => {
    const flow = await known([2, 10], {
      signals: [{ key: 'PT08.S1(CO)' }, { key: 'ENERGY.Power' }],
    });
    const { prediction } = await result(flow, { 'PT08.S1(CO)': ' 21,5 ', ENERGY: { Power: 'on' } });
    assert.equal(prediction, 53);
  });

  it('reads and writes the properties that it is told to', async () => {
    const flow = await known([2], {
      ...line,
      property: 'data.sample',
      output: 'model.result',
      sendCoefficients: false,
    });
    const [message] = await flow.send('f', { payload: 'mine', data: { sample: { x: 3, y: 7 } } });
    assert.deepEqual(
      [message.payload, message.model.result.error, message.model.result.coefficients],
      ['mine', 1, undefined],
    );
  });

  it('runs feedback on its own predictions while the target is missing', async () => {
    const flow = await known([1, 0.5], { ...line, feedback: 1 });
    const { prediction, count } = await result(flow, {
      x: [0, 1, 1, 1],
      y: [8, null, 'unavailable', ''],
    });
    assert.deepEqual([prediction, count], [[null, 5, 3.5, 2.75], 0]);
  });

  it('stops learning until a missing input has left the history', async () => {
    const flow = await known([1, 1], { signals: [{ taps: 2 }] });
    const { prediction, count } = await result(flow, { x: [1, 2, null, 4, 5], y: [0, 0, 0, 0, 0] });
    assert.deepEqual([prediction, count], [[null, 3, null, null, 9], 2]);
  });

  it('only predicts with msg.learn false', async () => {
    const flow = await filter(line);
    const before = await result(flow, { x: [1, 2, 3], y: [2, 4, 6] });
    const after = await result(flow, { x: 4, y: 100 }, { learn: false });
    assert.deepEqual([after.count, after.coefficients], [3, before.coefficients]);
  });

  it('resets one topic or all, and sends nothing for an inject node’s timestamp', async () => {
    const flow = await filter(line);
    const counts = async () => [
      (await result(flow, { x: 1, y: 1 }, { topic: 'a' })).count,
      (await result(flow, { x: 1, y: 1 }, { topic: 'b' })).count,
    ];
    await counts();
    assert.deepEqual(await flow.send('f', { reset: true, topic: 'a', payload: Date.now() }), []);
    assert.deepEqual(await counts(), [1, 2]);
    await flow.send('f', { reset: true, topic: '' });
    assert.deepEqual(await counts(), [1, 1]);
  });

  it('gives msg.prior to the streams that start after it', async () => {
    const flow = await known([1], line);
    const predict = async (topic) => (await result(flow, { x: 1 }, { topic })).prediction;
    await predict('old');
    await flow.send('f', { prior: { mean: 2, variance: 0 } });
    await flow.send('f', { prior: { mean: 3, variance: 0 }, topic: 'special' });
    assert.deepEqual(
      [await predict('old'), await predict('new'), await predict('special')],
      [1, 2, 3],
    );
    await assert.rejects(flow.send('f', { prior: { mean: [1, 2, 3] } }), /wrong length/);
  });

  it('names the field, the value and what it expected, and serves the next message', async () => {
    const flow = await filter(line);
    await assert.rejects(result(flow, { x: '12abc', y: 1 }), /x is "12abc"; expected a number/);
    await assert.rejects(
      result(flow, { x: [1, 2], y: [1] }),
      /y is a list of 1; expected a list of 2/,
    );
    await assert.rejects(result(flow, 21.5), /payload is 21.5; expected a sample such as \{x, y\}/);
    assert.equal((await result(flow, { x: 1, y: 1 })).count, 1);
  });

  it('shows a mistyped key in its status, at most twice a second', async () => {
    const flow = await filter(line);
    const started = Date.now();
    for (let i = 0; i < 100; i++)
      await flow.send('f', { payload: { X: 1, y: 1 } }).then(() => pause(1));
    assert.match(await flow.status('f'), /no "x" in the sample, which has: X, y/);
    assert.ok(flow.callsOf('f', 'status').length <= 2 + (Date.now() - started) / 500);
  });

  for (const [prior, cause] of [
    [{ variance: -1 }, /variance is -1; expected a variance, which is not negative/],
    [{ kind: 'full', covariance: '1 0.5; 0.2 1' }, /not symmetric/],
    [
      {
        kind: 'full',
        covariance: [
          [1, 2],
          [2, 1],
        ],
      },
      /not positive semidefinite/,
    ],
    [{ mean: '1, 2, 3' }, /covers 3 coefficients, and the model has 5, or 6 with the offset/],
  ]) {
    it(`names a wrong prior at deploy: ${JSON.stringify(prior)}`, async () => {
      const flow = await filter({ prior: 'p' }, { id: 'p', type: 'ka-prior', ...prior });
      assert.match(flow.callsOf('f', 'error')[0], cause);
      await assert.rejects(result(flow, { x: 1, y: 1 }), cause);
    });
  }
});
