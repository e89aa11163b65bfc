import assert from 'node:assert/strict';
import { deploy, pause, undeploy } from '../support/flow';
import { until } from '../support/node-red';
import { times } from '../support/plants';

const chart = (settings) => ({
  id: 'c',
  type: 'ka-chart',
  interval: 0.1,
  wires: [['out']],
  ...settings,
});
const pictures = (flow) => flow.received.filter(({ action }) => action === 'replace');
const names = (flow) => [
  ...new Set(
    pictures(flow)
      .at(-1)
      .payload.map(({ series }) => series),
  ),
];

/** Two filters on one plant, wired through `between` to a chart. */
async function race(settings, hasMetrics) {
  const lanes = ['Fast', 'Slow'].flatMap((name) => [
    { id: `f${name}`, type: 'ka-lms', name, wires: [[hasMetrics ? `m${name}` : 'c']] },
    { id: `m${name}`, type: 'ka-metrics', wires: [['c']] },
  ]);
  const flow = await deploy([
    { id: 's', type: 'ka-source', trigger: 'demand', blockSize: 50, wires: [['fFast', 'fSlow']] },
    ...lanes,
    chart(settings),
  ]);
  await flow.send('s', {});
  return flow;
}

describe('ka-chart', () => {
  afterEach(undeploy);

  it('draws two filters as two named series, and the measurement once', async () => {
    const flow = await race({});
    await until(() => assert.deepEqual(names(flow), ['Measured', 'Fast', 'Slow']) ?? true, 5000);
  });

  it('draws learning curves on a log axis', async () => {
    const flow = await race({}, true);
    await until(() => assert.deepEqual(names(flow), ['Fast', 'Slow']) ?? true, 5000);
    assert.equal(
      flow.received.findLast(({ ui_update }) => ui_update).ui_update.chartOptions.yAxis.type,
      'log',
    );
  });

  it('draws the coefficients beside the truth', async () => {
    const flow = await race({ view: 'coefficients' });
    const truth = pictures(flow)
      .at(-1)
      .payload.filter(({ series }) => series === 'Truth');
    assert.deepEqual(
      truth.slice(0, 2).map(({ x, y }) => [x, y]),
      [
        ['x[k]', 0.8],
        ['x[k−1]', 0.5],
      ],
    );
  });

  it('redraws at its own pace, and ends on the latest points', async () => {
    const flow = await deploy([chart({ points: 20 })]);
    const started = Date.now();
    for (const k of times(500, (i) => i))
      await flow.send('c', { payload: { prediction: k, target: k } });
    await pause(250);
    assert.ok(pictures(flow).length <= 2 + (Date.now() - started) / 100);
    const line = pictures(flow)
      .at(-1)
      .payload.filter(({ series }) => series === 'Measured');
    assert.deepEqual(
      line.map(({ y }) => y),
      times(20, (i) => 480 + i),
    );
  });
});
