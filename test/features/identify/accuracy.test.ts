import assert from 'node:assert/strict';
import { median } from '../../../src/core/maths/statistics';
import { Random } from '../../../src/core/maths/random';
import { trial } from '../../support/identify-trials';
import { MESSY_PLANTS } from '../../support/messy-plants';
import {
  openLoop,
  PLANTS,
  respond,
  riseTime,
  runOf,
  switching,
  TRAPS,
} from '../../support/plant-cases';
import { mean } from '../../support/plants';
import { isReporting, report } from '../../support/report';

const SEEDS = isReporting ? 100 : 3;
/** These scatter too widely for a median of three. */
const SCATTERED = { 'fifty samples': 30, drift: 9, 'a thermostat': 5 };

async function trials(make, count, optionsFor = () => ({})) {
  const runs = [];
  for (let seed = 0; seed < count; seed++)
    runs.push(await trial(runOf(make, seed), optionsFor(seed)));
  return runs;
}

const share = (list, test) => mean(list.map((item) => Number(test(item))));
const medianErrors = (runs) =>
  runs[0].errors.map((_, j) => median(runs.map(({ errors }) => errors[j])));
const heldShare = (runs) =>
  share(
    runs.flatMap(({ held }) => held),
    Boolean,
  );
const codesOf = ({ response }) => response.verdict.reasons.map(({ code }) => code);

describe('identifyPlant, with nothing set but the keys', function () {
  this.timeout(isReporting ? 0 : 120_000);
  const [plantRuns, trapRuns] = [[], []];

  for (const [name, make] of Object.entries(PLANTS)) {
    it(`finds ${name}`, async () => {
      const runs = await trials(make, Math.max(SEEDS, SCATTERED[name] ?? 0));
      plantRuns.push(...runs.slice(0, SEEDS));
      const errors = report(`identify, ${name}: median errors`, medianErrors(runs));
      assert.ok(Math.max(...errors) <= 0.1, String(errors));
      report(
        `identify, ${name}: good`,
        share(runs, ({ isGood }) => isGood),
      );
      const held = report(
        `identify, ${name}: held`,
        runs[0].held.map((_, j) => share(runs, (run) => run.held[j])),
      );
      if (runs.length >= 30) assert.ok(Math.min(...held) >= 0.8, String(held));
    });
  }

  const REASONS = {
    'a still input': ['input-still'],
    'twin inputs': ['inputs-move-together'],
    'a thermostat and a swing': ['disturbance'],
    'an unrelated drift': ['unexplained'],
    'a counter that resets': ['unexplained'],
    'a valve that saturates': ['gain-varies'],
    'a tenth of the time constant': ['record-too-short', 'unexplained'],
  };
  for (const [name, make] of Object.entries(TRAPS)) {
    it(`says what is wrong with ${name}`, async () => {
      const runs = await trials(make, SEEDS);
      trapRuns.push(...runs);
      report(
        `identify, ${name}: sure and wrong`,
        share(runs, (run) => run.isSureAndWrong),
      );
      const named = share(runs, (run) => codesOf(run).some((code) => REASONS[name].includes(code)));
      assert.ok(report(`identify, ${name}: named`, named) > 0.6, runs.map(codesOf).join('; '));
    });
  }

  it('is mostly good, holds the truth in its intervals, and is hardly ever sure and wrong', function () {
    if (plantRuns.length === 0 || trapRuns.length === 0) this.skip();
    assert.ok(report('identify: held', heldShare(plantRuns)) >= 0.9);
    assert.ok(
      report(
        'identify: good',
        share(plantRuns, ({ isGood }) => isGood),
      ) >= 0.8,
    );
    const wrong = share([...plantRuns, ...trapRuns], (run) => run.isSureAndWrong);
    assert.ok(report('identify: sure and wrong', wrong) <= 0.02);
  });

  it('does not take a swing of the surroundings for a resonance of the plant', async () => {
    const open = await trial(runOf(PLANTS['an unmeasured swing'], 4));
    assert.ok(open.isGood && Math.max(...open.errors) < 0.02, String(open.errors));
    const closed = await trial(runOf(TRAPS['a thermostat and a swing'], 8));
    assert.match(closed.response.structure, /^first-order lag/);
    assert.ok(codesOf(closed).includes('disturbance'));
  });

  it('finds a quick plant in a block with more rows than it fits, most of them at rest', async () => {
    const random = new Random(2);
    const x = switching(random, 150_000, 5).map((on, k) => (k > 20_000 && k < 23_000 ? on : 0));
    const y = respond(x, [3], 0).map((value) => 20 + 2 * value + 0.05 * random.gaussian());
    const run = await trial({ block: { x, y }, gain: 2, riseTime: riseTime([3], 0) });
    assert.ok(run.isGood && Math.max(...run.errors) < 0.01, JSON.stringify(run));
  });

  for (const [name, make] of Object.entries(MESSY_PLANTS)) {
    it(`copes with ${name}`, async () => {
      const runs = await trials(make, isReporting ? 10 : 1);
      const errors = report(`identify, ${name}: median errors`, medianErrors(runs));
      assert.ok(Math.max(...errors) <= 0.1, String(errors));
      assert.ok(runs.every((run) => !run.isSureAndWrong));
    });
  }
});

describe('identifyPlant with a prior', function () {
  this.timeout(isReporting ? 0 : 120_000);
  const plant = (length, hold = 0) => openLoop({ lags: [30], noise: 0.05, length, hold });
  const known = (figures) => ({ prior: { kind: 'plant', giveOrTake: 0.3, ...figures } });

  it('at least halves the error of the gain after one time constant', async () => {
    const count = isReporting ? 100 : 30;
    const about = (seed) => {
      const random = new Random(5, seed);
      const [gain, timeConstant] = [2, 30].map((truth) => truth * (1 + 0.153 * random.gaussian()));
      return known({ gain, timeConstant });
    };
    const [plain, aided] = [
      await trials(plant(30, 12), count),
      await trials(plant(30, 12), count, about),
    ];
    // Without a prior most runs give no gain at all. Only the others count, which favours them.
    const told = plain.map(({ errors }) => errors[0]).filter(Number.isFinite);
    report('identify after one τ: told without a prior', told.length / count);
    const errors = report('identify after one τ: without and with a prior', [
      median(told),
      medianErrors(aided)[0],
    ]);
    assert.ok(errors[1] <= errors[0] / 2, String(errors));
  });

  it('loses little to one that is wrong tenfold, given some doubt, and says so without', async () => {
    const count = isReporting ? 100 : 5;
    const errorWith = async (options) =>
      mean((await trials(plant(300), count, () => options)).map(({ errors }) => errors[0]));
    const plain = await errorWith({});
    for (const gain of [20, 0.2]) {
      const doubted = await errorWith(known({ gain, timeConstant: 30, doubt: 0.1 }));
      assert.ok(
        report(`identify after ten τ: with a prior gain of ${gain}`, doubted / plain) <= 1.2,
      );
    }
    const [trusting] = await trials(plant(300), 1, () => known({ gain: 20 }));
    assert.deepEqual(codesOf(trusting), ['prior-contradicted']);
  });
});
