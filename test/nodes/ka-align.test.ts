import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { alignReadings } from '../../src';
import { deploy, undeploy } from '../support/flow';
import { measuredFile } from '../support/measured-data';
import { until } from '../support/node-red';
import { times } from '../support/plants';
import { report } from '../support/report';
import { collect } from '../support/run';

const START = 1_700_000_000;
const YEAR = 365 * 86_400;
const at = (topic, seconds, payload) => ({ topic, timestamp: START + seconds, payload });
const one = (mode, more) => ({ channels: [{ topic: 'a', key: 'v', mode, ...more }] });
const aligned = (options, messages) => collect(alignReadings(options, assert.ifError), messages);
/** Each sample as its seconds from the start, and its values. */
const table = async (options, messages) =>
  (await aligned(options, messages)).map(({ payload: { time, ...values } }) => [
    time / 1000 - START,
    ...Object.values(values),
  ]);
const node = (settings, ...others) =>
  deploy([
    { id: 'a', type: 'ka-align', wires: [[others[0]?.id ?? 'out']], ...settings },
    ...others,
  ]);

describe('ka-align', () => {
  afterEach(undeploy);

  const readings = [at('a', -2, 1), at('a', 6, 5), at('a', 8, 3), at('a', 24, 11), at('a', 30, 2)];
  for (const [mode, values] of Object.entries({
    hold: [1, 3, 3, 2],
    linear: [2, 4, 9, 2],
    mean: [1, 4, 3, 6.5],
  })) {
    it(`gives the ${mode} value at each tick, also from readings a little out of order`, async () => {
      const expected = values.map((value, i) => [10 * i, value]);
      assert.deepEqual(await table(one(mode), readings), expected);
      assert.deepEqual(
        await table(
          one(mode),
          [1, 0, 2, 4, 3].map((i) => readings[i]),
        ),
        expected,
      );
      const rows = readings
        .map(({ timestamp, topic, payload }) => ({ time: 1000 * timestamp, topic, payload }))
        .reverse();
      const [block] = await aligned(one(mode), [{ payload: rows, complete: true }]);
      assert.deepEqual(
        block.payload.map(({ v }) => v),
        values,
      );
    });
  }

  it('takes times as seconds, milliseconds, text or dates', async () => {
    const stamps = [
      START,
      (START + 10) * 1000,
      '2023-11-14T23:13:40+01:00',
      new Date((START + 30) * 1000),
      String(START + 40),
    ];
    assert.deepEqual(
      await table(
        one('hold'),
        stamps.map((timestamp, payload) => ({ topic: 'a', timestamp, payload })),
      ),
      times(5, (i) => [10 * i, i]),
    );
  });

  it('names each device by its wildcard, and lets a plain channel serve them all', async () => {
    const channels = [
      { topic: 'tele/+/SENSOR', key: 'ENERGY.Power' },
      { topic: 'tele/+/SENSOR', key: 'on', path: 'state' },
      { topic: 'weather', key: 'outside' },
    ];
    const json = (power) => Buffer.from(JSON.stringify({ ENERGY: { Power: power }, state: 'ON' }));
    const sent = await aligned({ channels }, [
      at('weather', -5, '7,5'),
      at('tele/__proto__/SENSOR', -1, json(60)),
      at('tele/b/SENSOR', 0, json(40)),
      at('weather', 10, 8),
    ]);
    const seen = sent.map(({ topic, payload, period }) =>
      [topic, ...Object.values(payload).slice(1), period].join(),
    );
    assert.deepEqual(seen.sort(), [
      '__proto__,60,1,7.5,10',
      '__proto__,60,1,8,10',
      'b,40,1,7.5,10',
      'b,40,1,8,10',
    ]);
  });

  it('holds for good by default, and leaves a gap after maxGap', async () => {
    const silence = [at('a', 0, 1), at('a', 500, 2)];
    assert.equal((await table(one('hold'), silence)).length, 51);
    assert.deepEqual(await table(one('hold', { maxGap: 15 }), silence), [
      [0, 1],
      [10, 1],
      [500, 2, true],
    ]);
    assert.deepEqual(await table(one('linear'), silence), [
      [0, 1],
      [500, 2, true],
    ]);
    assert.deepEqual(
      await table(one('hold'), [at('a', 0, 1), at('a', 5, 'unavailable'), at('a', 30, 2)]),
      [
        [0, 1],
        [30, 2, true],
      ],
    );
  });

  for (const jump of [5 * YEAR, -50 * YEAR]) {
    it(`follows a clock that jumps by ${jump / YEAR} years, and ignores one reading that does`, async () => {
      const run = (seconds) =>
        table(
          one('hold'),
          seconds.map((time, i) => at('a', time, i)),
        );
      assert.deepEqual(await run([0, 10, jump, jump + 10]), [
        [0, 0],
        [10, 1],
        [jump, 2, true],
        [jump + 10, 3],
      ]);
      assert.deepEqual(await run([0, 10, jump, 20]), [
        [0, 0],
        [10, 1],
        [20, 3],
      ]);
    });
  }

  it('recovers from a clock that is put back by an hour', async () => {
    const samples = await table(one('hold'), [
      at('a', 3600, 0),
      at('a', 3630, 0),
      ...times(20, (i) => at('a', 10 * i, 1)),
    ]);
    assert.deepEqual(samples.at(-1), [190, 1]);
  });

  it('counts late readings, and shows a mistyped topic', async () => {
    const flow = await node(one('hold'));
    await flow.send('a', at('b', 0, 1));
    assert.match(await flow.status('a'), /no channel for "b"/);
    for (const seconds of [0, 50, 5]) await flow.send('a', at('a', seconds, 1));
    assert.match(await flow.status('a'), /4 samples, 1 late/);
  });

  it('is left as it was by a block with a bad value', async () => {
    const flow = await node({ channels: [{ key: 'v' }] });
    await assert.rejects(
      flow.send('a', {
        payload: [
          { time: 0, v: 1 },
          { time: 90_000, v: '12abc' },
        ],
      }),
      /v\[1\] is "12abc"/,
    );
    await assert.rejects(
      flow.send('a', { payload: [{ time: 0, w: 1 }] }),
      /no column "v" among: time, w/,
    );
    assert.deepEqual(await flow.send('a', { flush: true }), []);
  });

  it('keeps ticking when a live sensor reports only once', async () => {
    const flow = await node({ ...one('hold'), period: 0.02 });
    await flow.send('a', { topic: 'a', payload: 'on' });
    await until(() => flow.received.length >= 5);
    const [first] = flow.received;
    assert.deepEqual(
      flow.received.slice(0, 5).map(({ topic, payload }) => [topic, payload]),
      times(5, (i) => [undefined, { time: first.payload.time + 20 * i, v: 1 }]),
    );
  });

  it('keeps the filter from joining history across a gap', async () => {
    const channels = ['x', 'y'].map((key) => ({ key, maxGap: 5 }));
    const flow = await node(
      { channels },
      { id: 'f', type: 'ka-lms', signals: [{ taps: 2 }], wires: [['out']] },
    );
    const rows = [0, 10, 100, 110].map((seconds) => ({ time: 1000 * seconds, x: seconds, y: 1 }));
    for (let round = 0; round < 2; round++) {
      const [{ payload }] = await flow.send('a', { payload: rows, complete: true });
      assert.deepEqual(
        payload.prediction.map((value) => value !== null),
        [false, true, false, true],
      );
    }
  });

  for (const [method, least] of [
    ['map', 72],
    ['lms', 65],
  ]) {
    it(`leads from the raw house record to a simulated fit, with ${method}`, async function () {
      const keys = ['outdoor_temp', 'solar_kw', 'indoor_temp'];
      const flow = await deploy([
        { id: 'r', type: 'ka-replay', wires: [['a']] },
        {
          id: 'a',
          type: 'ka-align',
          period: 1800,
          channels: keys.map((key) => ({ key, mode: 'mean' })),
          wires: [['f']],
        },
        {
          id: 'f',
          type: 'ka-lms',
          method,
          signals: [{ key: keys[0] }, { key: keys[1] }],
          target: keys[2],
          feedback: 1,
          holdOut: 50,
          wires: [['m']],
        },
        { id: 'm', type: 'ka-metrics', wires: [['out']] },
      ]);
      await flow.send('r', { payload: readFileSync(measuredFile(this, 'house.csv')) });
      const { fit } = (await until(() => flow.received[0])).payload;
      assert.ok(report(`House, fit with ${method}`, fit) >= least, `${fit}`);
    });
  }
});
