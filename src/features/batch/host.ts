import { EMPTY, map, mergeMap, type Observable } from 'rxjs';
import { isMatrixProblem } from './problem';
import type { SolverSettings } from './settings';
import type { Solution } from './solution';
import { solve } from './solve';
import { truthOf } from '../metrics/truth';
import { readModel } from '../../estimation/model/model';
import { SampleReader } from '../../estimation/model/samples';
import { preparePrior, readPrior, type PriorSpec } from '../../estimation/priors/settings';
import { CONTRADICTED_TEXT, isContradicted } from '../../estimation/priors/support';
import { progressStatus, type Host, type Status } from '../../streaming/host';
import { inSlices } from '../../streaming/in-slices';
import { isSet, topicOf, type Message, type MessageOperator } from '../../streaming/message';
import { TopicPriors } from '../../streaming/topic-priors';
import type { Ports } from '../../streaming/topic-streams';
import { cancellable } from '../../streaming/cancellable';

/** Solves each message's problem, with progress, `cancel`, and `prior` by topic. */
export function solveOnRequest(
  settings: SolverSettings,
  host: Host,
  ports: Ports,
): MessageOperator {
  const model = readModel(settings);
  const reader = new SampleReader(model);
  // Saved files hold this definition as it stands, and would not be found under another.
  const priors = new TopicPriors(host, {
    definition: { definition: null },
    prepare: preparePrior,
    check: readPrior,
  });

  const hasProblem = (message: Message): boolean => {
    const input = ports.read(message);
    return isMatrixProblem(input, model) || reader.isData(input);
  };

  const run = (message: Message): Observable<Message> => {
    if (!isSet(message.prior)) return answer(message, undefined);
    return inSlices(preparePrior(message.prior)).pipe(
      mergeMap((prior) => answer(message, readPrior(prior))),
    );
  };

  const answer = (message: Message, sent: PriorSpec | undefined): Observable<Message> => {
    const topic = topicOf(message);
    if (sent && !hasProblem(message)) {
      priors.replace(topic, sent);
      return EMPTY;
    }
    const prior = sent ?? priors.for(topic) ?? settings.prior;
    const report = (share: number): void => host.report(() => progressStatus('solving', share));
    return inSlices(
      solve(ports.read(message), { ...settings, prior, truth: truthOf(message) }, report),
    ).pipe(
      map((solution) => {
        if (sent) priors.replace(topic, sent);
        const status = statusOf(solution, prior?.doubt !== undefined);
        host.report(() => status);
        ports.write(message, solution);
        return message;
      }),
    );
  };

  host.report(() => ({ tone: 'waiting', text: 'waiting for {H, y} or a block' }));
  return cancellable(run, host, hasProblem);
}

function statusOf(
  { converged, iterations, count, priorSupport }: Solution,
  isDoubted: boolean,
): Status {
  if (!converged)
    return {
      tone: 'warning',
      text: `not converged in ${iterations} iterations: allow more, or use map`,
    };
  if (isContradicted(priorSupport))
    return { tone: 'warning', text: `${CONTRADICTED_TEXT} (${count} rows)` };
  if (iterations === 0) return { tone: 'ok', text: `solved ${count} rows` };
  const note = isDoubted ? '; only map doubts the prior' : '';
  return { tone: 'ok', text: `solved ${count} rows in ${iterations} iterations${note}` };
}
