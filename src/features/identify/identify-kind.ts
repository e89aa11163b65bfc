import { asError, invalid } from '../../core/input/errors';
import { readRecord } from '../../core/input/shapes';
import { finishNow } from '../../core/maths/work';
import { loadState } from '../../core/state/state';
import { readModel } from '../../estimation/model/model';
import { SampleReader } from '../../estimation/model/samples';
import {
  checkPlantPriorFits,
  readPlantPrior,
  type PlantPrior,
} from '../../estimation/priors/plant';
import { Snapshots, type Snapshot } from '../../streaming/snapshot';
import type { StreamKind } from '../../streaming/stream';
import { StreamTable } from '../../streaming/stream-table';
import { IdentifyStream, type IdentifyOutput } from './identify-stream';
import { Learner } from './learner';
import { checkIdentifySettings, type IdentifySettings } from './settings';
import { identifyFormat } from './state-format';

export function identifyKind(settings: IdentifySettings): StreamKind<IdentifyOutput> {
  checkIdentifySettings(settings);
  const { inputs, target } = settings;
  const layout = readModel({ signals: inputs.map((key) => ({ key })), target });
  const source = { layout, reader: new SampleReader(layout) };
  const withPrior = (prior?: PlantPrior): IdentifySettings =>
    prior ? { ...settings, prior } : settings;

  const checkPrior = (raw: unknown): PlantPrior => {
    const prior = readPlantPrior(raw);
    checkPlantPriorFits(prior, inputs.length);
    return prior;
  };

  const kind: StreamKind<IdentifyOutput> = {
    name: 'identify',
    // The state is the readings themselves, so they outlive a new prior or memory.
    definition: { inputs, target },
    format: identifyFormat,
    hasLongWork: true,
    checkPrior,
    isData: (payload) => source.reader.isData(payload),
    open: (prior) =>
      new IdentifyStream(source, new Learner(withPrior(prior as PlantPrior | undefined)), !!prior),
    restore(raw) {
      const saved = readRecord(raw, 'restore.state');
      const prior = saved.prior ? checkPrior(saved.prior) : undefined;
      const learner = Learner.load(withPrior(prior), saved);
      const stream = new IdentifyStream(source, learner, !!prior);
      const { state } = stream.schedule;
      loadState(state, saved.refit, 'restore.state.refit');
      if (!Number.isInteger(state.rowCount) || state.rowCount > learner.record.length)
        throw invalid('restore.state.refit.rowCount', state.rowCount, 'rows of the record');
      return stream;
    },
  };
  return settings.startFrom ? startingFrom(kind, settings.startFrom) : kind;
}

/** Unlike `restore` in a message at each start, this never replaces what a stream has learned since. */
function startingFrom(
  kind: StreamKind<IdentifyOutput>,
  snapshot: Snapshot,
): StreamKind<IdentifyOutput> {
  const reader = new Snapshots(
    kind.name,
    new StreamTable({
      definition: kind.definition,
      format: kind.format,
      load: (state) => readRecord(state, 'state'),
      save: (state) => state,
      bytes: () => 0,
    }),
  );
  try {
    const state = finishNow(reader.read(snapshot));
    kind.restore(state);
    return { ...kind, open: (prior) => kind.restore({ ...state, prior }) };
  } catch (cause) {
    const { message } = asError(cause);
    throw new Error(`startFrom does not fit, so clear it to start afresh: ${message}`, { cause });
  }
}
