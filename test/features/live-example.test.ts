import assert from 'node:assert/strict';
import { readExample } from '../../scripts/demo-flows';
import { identifyPlant, modelResponse, watchErrors } from '../../src';
import { alignerWith } from '../support/aligner';
import { holds } from '../support/identify-trials';
import { assertNear, HEATER, publishedBy, ROOM } from '../support/live-plants';
import { isReporting, report } from '../support/report';
import { collect } from '../support/run';

const example = readExample('08 Identify devices live from MQTT');
const settingsOf = (type) => example.find((node) => node.type === type);

// test/system/mqtt.test.ts runs the plain case through a broker and the flow itself.
const SITUATIONS = [
  { name: 'under a thermostat, with drift', isControlled: true, driftShare: 0.05 },
  ...(isReporting ? [{ name: 'switched at random', isControlled: false, driftShare: 0 }] : []),
];

// With seed 7, the heater's best fit lies across a whole delay from its first-order one.
const SEEDS = isReporting ? Array.from({ length: 10 }, (_, i) => i + 1) : [7];
const FIGURES = ['gain', 'timeConstant', 'deadTime'];

describe('the settings of the MQTT example', () => {
  for (const [plantName, plant] of Object.entries({ heater: HEATER, room: ROOM }))
    for (const { name, isControlled, driftShare } of SITUATIONS)
      it(`find a ${plantName} ${name}`, async function () {
        this.timeout(600_000);
        const runs = [];
        const held = [];
        for (const seed of SEEDS) {
          const readings = publishedBy(plant, seed, {
            isControlled,
            drift: driftShare * plant.gain,
          }).map(([seconds, topic, payload]) => [seconds, { topic, payload }]);
          const samples = alignerWith(settingsOf('ka-align'), 0).play(readings).samples();
          const results = await collect(identifyPlant(settingsOf('ka-identify')), samples);
          const [response] = await collect(modelResponse(), results.slice(-1));
          const alarms = await collect(watchErrors(settingsOf('ka-watch')), results);
          runs.push([...assertNear(plant, response, alarms), alarms.length]);
          held.push(...FIGURES.map((name) => holds(response.intervals[name], plant[name])));
          assert.deepEqual(response.verdict.reasons, []);
        }
        const heldShare = held.filter(Boolean).length / held.length;
        report(`Example 08, a ${plantName} ${name}: intervals that hold`, heldShare);
        assert.ok(heldShare >= 0.8, String(held));
        report(
          `Example 08, a ${plantName} ${name}: worst gain, time constant, dead time; most alarms`,
          runs[0].map((_, i) => Math.max(...runs.map((run) => run[i]))),
        );
      });
});
