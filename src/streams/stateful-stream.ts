import { loadState, saveState, stateBytes, type State } from '../state/state';
import type { Status } from './host';
import type { Message } from './message';
import type { Stream, StreamKind } from './stream';
import type { Work } from '../maths/work';

/** A stream whose whole state is one `State`. */
export abstract class StatefulStream<Out> implements Stream<Out> {
  abstract readonly state: State;
  private size?: number;

  abstract next(input: unknown, message: Readonly<Message>): Out[] | Work<Out[]>;
  abstract status(): Status;

  get bytes(): number {
    return (this.size ??= stateBytes(this.state) + 500);
  }

  save(): Record<string, unknown> {
    return saveState(this.state);
  }
}

/** The kind of such streams. */
export function statefulKind<Out>(
  kind: Pick<StreamKind<Out>, 'name' | 'definition' | 'isData'> & { open(): StatefulStream<Out> },
): StreamKind<Out> {
  return {
    ...kind,
    restore(state) {
      const stream = kind.open();
      loadState(stream.state, state, 'restore.state');
      return stream;
    },
  };
}
