import { pipe } from 'rxjs';
import { identifyPlant, modelResponse } from '../../src';
import { collect } from './run';

/** What `ka-response` says of a block after `ka-identify`. */
export async function identified(block, options = {}) {
  const operator = pipe(identifyPlant(options), modelResponse({ sendCurves: false }));
  return (await collect(operator, [block]))[0];
}

/** As a share of the truth. A figure that is not given is as good as infinitely wrong. */
export const errorOf = (found, truth) =>
  typeof found === 'number' && truth ? Math.abs(found / truth - 1) : Infinity;

export const holds = (interval, truth) =>
  !!interval && (interval[0] ?? -Infinity) <= truth && truth <= (interval[1] ?? Infinity);

/** Holds a response against the truth of a run of plant-cases.ts. */
export function judge(response, { gain, rate, riseTime, timeConstant }) {
  const name = rate ? 'rate' : 'gain';
  const { intervals, verdict } = response;
  const errors = [errorOf(response[name], rate ?? gain)];
  const held = [holds(intervals?.[name], rate ?? gain)];
  if (riseTime) {
    errors.push(errorOf(response.deadTime + (response.timeConstant ?? NaN) || null, riseTime));
    if (timeConstant) held.push(holds(intervals?.timeConstant, timeConstant));
  }
  const isGood = verdict.trust === 'good';
  return { errors, held, isGood, isSureAndWrong: isGood && Math.max(...errors) > 0.25, response };
}

export async function trial({ block, inputs, ...truth }, options = {}) {
  return judge(await identified(block, { inputs, ...options }), truth);
}
