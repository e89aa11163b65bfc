import { kaLms, modelResponse } from '../../src';
import { Random } from '../../src/maths/random';
import { quantile } from '../../src/maths/statistics';
import { matrixModel } from '../../src/model/model';
import { responsePrior } from '../../src/priors/plain-knowledge';
import { drawFrom, fitPrior } from '../../src/priors/prior';
import { readPrior } from '../../src/priors/settings';
import { assertClose } from '../support/close';
import { sum, times } from '../support/plants';
import { last } from '../support/run';

const KNOWN = { gain: 0.7, timeConstant: 180, deadTime: 20, period: 10, giveOrTake: 0.3 };

describe('a prior in plain words', () => {
  for (const taps of [undefined, 150]) {
    it(`has the response that was described, with ${taps ? 'taps alone' : 'a past output'}`, () => {
      const { delay, ...prior } = responsePrior({ ...KNOWN, taps });
      const filter = kaLms({
        signals: [{ taps: taps ?? 1, delay }],
        feedback: taps ? 0 : 1,
        prior,
      });
      const found = last(modelResponse({ period: 10 }), [last(filter, [{ x: 0 }])]);
      assertClose(
        [found.gain / 0.7, found.timeConstant / 180, found.deadTime / 20],
        [1, 1, 1],
        0.02,
      );
    });
  }

  it('puts 95 % of its gains within the give or take', () => {
    const prior = fitPrior(readPrior(responsePrior({ ...KNOWN, taps: 150 })), matrixModel(150));
    const random = new Random(1);
    const gains = Float64Array.from(times(2000, () => sum(drawFrom(prior, random)))).sort();
    assertClose([quantile(gains, 0.025), quantile(gains, 0.975)], [0.49, 0.91], 0.02);
  });
});
