import { readRecord } from '../../core/input/shapes';
import { readModel } from '../../estimation/model/model';
import { checkPriorFits } from '../../estimation/priors/prior';
import { preparePrior, readPrior, type PriorSpec } from '../../estimation/priors/settings';
import { FRESH, loadState } from '../../core/state/state';
import type { StreamKind } from '../../streaming/stream';
import { FilterDesign } from './design';
import { FilterStream, type FilterOutput } from './filter-stream';
import { SavedPriors } from './saved-priors';
import type { FilterSettings } from './settings';
import { filterFormat } from './state-format';

export function filterKind(settings: FilterSettings): StreamKind<FilterOutput> {
  const design = new FilterDesign(settings);
  const { model, horizon = null } = design;
  const definition = { model, method: settings.method, horizon, prior: settings.prior ?? null };

  const checkPrior = (raw: unknown): PriorSpec => {
    const spec = readPrior(raw);
    checkPriorFits(spec, model);
    return spec;
  };

  const savedPriors = new SavedPriors(settings.prior, checkPrior);

  const checkSameFilter = (saved: Readonly<Record<string, unknown>>): void => {
    const theirs = {
      ...readModel(readRecord(saved.model, 'restore.definition.model')),
      method: saved.method,
      horizon: saved.horizon,
    };
    const ours = { ...model, method: settings.method, horizon };
    for (const name of Object.keys(ours) as (keyof typeof ours)[]) {
      const [given, own] = [JSON.stringify(theirs[name]), JSON.stringify(ours[name])];
      if (given !== own)
        throw new Error(`the snapshot has ${name} ${given}; this filter has ${own}`);
    }
  };

  const resume = (rawState: unknown, definedPrior: unknown): FilterStream => {
    const state = readRecord(rawState, 'restore.state');
    const stream = new FilterStream(
      design,
      savedPriors.read('prior' in state ? state.prior : definedPrior),
    );
    // The outlier setting may be switched on or off without losing the model.
    const { outliers = FRESH, excitation = FRESH } = state;
    loadState(stream.state, { ...state, outliers, excitation }, 'restore.state');
    return stream;
  };

  return {
    name: 'filter',
    definition,
    format: filterFormat,
    checkPrior,
    preparePrior,
    prepareSavedPrior: (saved) => savedPriors.prepare(saved),
    prepareSaved: (saved) => savedPriors.prepareWithin(saved),
    isData: (payload) => design.reader.isData(payload),
    open: (prior) => new FilterStream(design, (prior as PriorSpec | undefined) ?? settings.prior),
    restore: (state) => resume(state, settings.prior),
    // A stream keeps the prior that it started from, whatever this filter's is.
    adopt(state, rawDefinition) {
      const saved = readRecord(rawDefinition, 'restore.definition');
      checkSameFilter(saved);
      return resume(state, saved.prior);
    },
  };
}
