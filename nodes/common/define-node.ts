import type { Node, NodeAPI, NodeDef, NodeInitializer } from 'node-red';
import { Subject } from 'rxjs';
import { asError } from '../../src/input/errors';
import { readSettings, type Schema, type Settings } from '../../src/settings/schema';
import { plainHost, type Host } from '../../src/streams/host';
import type { MessageOperator, Request } from '../../src/streams/message';
import { StatusLine } from './status-line';

export interface NodeHost extends Host {
  readonly RED: NodeAPI;
  readonly node: Node;
}

export type OperatorFactory<S extends Schema> = (
  settings: Settings<S>,
  host: NodeHost,
) => MessageOperator;

/** The one adapter from an operator to a node. */
export function defineNode<S extends Schema>(
  type: string,
  schema: S,
  createOperator: OperatorFactory<S>,
): NodeInitializer {
  return (RED) => {
    RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
      RED.nodes.createNode(this, config);
      const statusLine = new StatusLine(this);
      const host: NodeHost = {
        ...plainHost,
        RED,
        node: this,
        report: (status) => statusLine.report(status),
        warn: (text) => this.warn(text),
      };
      try {
        connect(host, createOperator(readSettings(schema, config), host));
      } catch (error) {
        refuseAll(host, asError(error));
      }
      this.on('close', () => statusLine.close());
    });
  };
}

function connect(host: NodeHost, operator: MessageOperator): void {
  const { node } = host;
  const requests = new Subject<Request>();
  const subscription = requests.pipe(operator).subscribe({
    next: (message) => node.send(message as Parameters<Node['send']>[0]),
    error: (error) => refuseAll(host, asError(error)),
  });
  node.on('input', (message, _send, done) => {
    requests.next({
      message,
      finish(error) {
        if (error) showError(host, error);
        done(error);
      },
    });
  });
  node.on('close', () => subscription.unsubscribe());
}

/** A node that cannot run says why at deploy, and again to a Catch node for each message. */
function refuseAll(host: NodeHost, error: Error): void {
  host.node.error(error.message);
  showError(host, error);
  host.node.removeAllListeners('input');
  host.node.on('input', (_message, _send, done) => done(error));
}

function showError(host: Host, error: Error): void {
  host.report(() => ({ tone: 'error', text: error.message }));
}
