import { LIMITS } from '../limits';
import { coefficientCount, modelSettings, readModel } from '../model/model';
import { checkPriorFits } from '../priors/prior';
import { optionalPrior } from '../priors/settings';
import { choice, flag, number, optionalNumber } from '../settings/kinds';
import type { Options, Settings } from '../settings/schema';

export const filterSettings = {
  ...modelSettings,
  prior: optionalPrior,
  method: choice('lms'),
  horizon: optionalNumber({ whole: true, min: 1 }),
  memory: optionalNumber({ min: 2 }),
  holdOut: number(0, { min: 0, max: 100 }),
  sendCoefficients: flag(true),
};

export type FilterOptions = Options<typeof filterSettings>;
export type FilterSettings = Settings<typeof filterSettings>;

/** Checks what no single setting can show. */
export function checkFilterSettings(settings: FilterSettings): void {
  const model = readModel(settings);
  const count = coefficientCount(model);
  if (settings.method !== 'lms' && count > LIMITS.matrixCoefficients + 1) {
    throw new Error(
      `the model has ${count} coefficients; the limit for this method is ${LIMITS.matrixCoefficients}`,
    );
  }
  if (settings.prior) checkPriorFits(settings.prior, model);
}
