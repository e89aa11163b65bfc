import type { Node, NodeStatus } from 'node-red';
import { shorten } from '../../src/input/errors';
import type { Status } from '../../src/streams/host';

// The editor's queue of status events has no bound, so a fast stream must not feed it.
const INTERVAL_MS = 500;
const LONGEST_TEXT = 90;

const LOOKS: Record<Status['tone'], NodeStatus> = {
  ok: { fill: 'green', shape: 'dot' },
  busy: { fill: 'blue', shape: 'dot' },
  waiting: { fill: 'grey', shape: 'ring' },
  warning: { fill: 'yellow', shape: 'ring' },
  error: { fill: 'red', shape: 'ring' },
};

/** Shows the latest status, at most twice a second. */
export class StatusLine {
  private pending?: () => Status;
  private timer?: NodeJS.Timeout;

  constructor(private readonly node: Node) {}

  report(status: () => Status): void {
    this.pending = status;
    // Deferred, so that a status is read between messages and never halfway through one.
    this.timer ??= setTimeout(this.show, 0);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private readonly show = (): void => {
    const status = this.pending?.();
    this.pending = undefined;
    this.timer = status && setTimeout(this.show, INTERVAL_MS);
    if (status)
      this.node.status({ ...LOOKS[status.tone], text: shorten(status.text, LONGEST_TEXT) });
  };
}
