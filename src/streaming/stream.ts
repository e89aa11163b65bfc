import { defer, from, mergeAll, type OperatorFunction } from 'rxjs';
import type { StateFormat } from '../core/state/format';
import type { Encoding } from '../core/state/state';
import { eachInput, eachJob } from './each-input';
import type { Status } from './host';
import { inSlices } from './in-slices';
import type { Message } from './message';
import { currentScope } from './topic-scope';
import { finishNow, type Work } from '../core/maths/work';

/** The state of one topic, and the step that advances it. */
export interface Stream<Out> {
  /**
   * Takes one input and gives its outputs: at once, or as work if that may take long. If it
   * throws, or the work is abandoned, the state is as it was. Work may yield a status to show.
   */
  next(input: unknown, message: Readonly<Message>): Out[] | Work<Out[], Status | void>;
  /** A copy of the state that survives JSON bit for bit. */
  save(encoding?: Encoding): unknown;
  status(): Status;
  /** About how much memory the state holds. */
  readonly bytes: number;
  /** How many samples it has learned from, by which a worker tells the older of two states. */
  readonly learnedCount?: number;
}

/** Makes the streams of one operator with one set of settings. */
export interface StreamKind<Out> {
  /** Names the kind in snapshots. */
  readonly name: string;
  /** The settings that give a saved state its meaning, as JSON. */
  readonly definition: unknown;
  /** The stored fields, and the steps that bring an older state up to them. Absent: version 1. */
  readonly format?: StateFormat;
  /** Its work may take seconds: it takes `cancel`, and its operator shares the event loop. */
  readonly hasLongWork?: boolean;
  /** A fresh stream. `prior` has been through `checkPrior`. */
  open(prior?: unknown): Stream<Out>;
  /** Checks a saved state, and continues it. */
  restore(state: unknown): Stream<Out>;
  /** The same for a state saved under another definition, where some of those can be taken over. */
  readonly adopt?: (state: unknown, definition: unknown) => Stream<Out>;
  /** Does in slices what would take those two long, for a state or a definition, and gives what to hand to them. */
  readonly prepareSaved?: (saved: unknown) => Work<unknown>;
  /** Tells data from whatever else a message with commands has in its payload. */
  isData(payload: unknown): boolean;
  /** For kinds that take `prior` in a message: checks it, and gives it back as JSON. */
  readonly checkPrior?: (raw: unknown) => unknown;
  /** Does in slices what would take `checkPrior` long, and gives what to hand to that. */
  readonly preparePrior?: (raw: unknown) => Work<unknown>;
  /** The same for one from storage, which the saved streams are likely to hold too. */
  readonly prepareSavedPrior?: (saved: unknown) => Work<unknown>;
}

/** One of our operators that keeps state. Alone in `perTopic`, it takes all the commands of its node. */
export type StreamOperator<In, Out> = OperatorFunction<In, Out> & {
  /** @internal */
  readonly kind: StreamKind<Out>;
};

export function isStreamOperator<In, Out>(
  operator: OperatorFunction<In, Out>,
): operator is StreamOperator<In, Out> {
  return 'kind' in operator;
}

/** Each subscription gets a stream of its own. */
export function streamOperator<In, Out>(kind: StreamKind<Out>): StreamOperator<In, Out> {
  const operator = kind.hasLongWork ? slicedOperator<In, Out>(kind) : syncOperator<In, Out>(kind);
  return Object.assign(operator, { kind });
}

function syncOperator<In, Out>(kind: StreamKind<Out>): OperatorFunction<In, Out> {
  return eachInput((scope) => {
    const stream = scope.open(kind);
    return (input, message) => {
      const outputs = stream.next(input, message);
      return Array.isArray(outputs) ? outputs : finishNow(outputs);
    };
  });
}

function slicedOperator<In, Out>(kind: StreamKind<Out>): OperatorFunction<In, Out> {
  return (inputs) =>
    defer(() => {
      const stream = currentScope().open(kind);
      return inputs.pipe(
        eachJob((input, message) => {
          const outputs = stream.next(input, message);
          return Array.isArray(outputs) ? from(outputs) : inSlices(outputs).pipe(mergeAll());
        }),
      );
    });
}
