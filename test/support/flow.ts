import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import helper from 'node-red-node-test-helper';

const load = createRequire(__filename);
const NODES = join(__dirname, '../../nodes');
helper.init(load.resolve(process.env.NODE_RED_MODULE ?? 'node-red'));

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Deploys nodes in the test helper. Wire what you want to see to 'out'. `send` resolves, once the
 * node is done with the message, to what reached 'out', and rejects with what a Catch node gets.
 */
export async function deploy(nodes) {
  await undeploy();
  const types = readdirSync(NODES).filter((type) => nodes.some((node) => node.type === type));
  await helper.load(
    types.map((type) => load(join(NODES, type, type))),
    [
      { id: 'tab', type: 'tab' },
      ...[...nodes, { id: 'out', type: 'helper' }].map((node) => ({ z: 'tab', ...node })),
    ],
  );
  const received = [];
  helper.getNode('out').on('input', (message) => received.push(message));

  const send = async (id, message) => {
    const node = helper.getNode(id);
    const before = received.length;
    const _msgid = randomUUID();
    const error = await new Promise((resolve) => {
      const complete = node._complete;
      node._complete = (finished, failure) => {
        if (finished._msgid === _msgid) {
          node._complete = complete;
          resolve(failure);
        }
        complete.call(node, finished, failure);
      };
      node.receive({ _msgid, ...message });
    });
    // Each wire takes one turn of the event loop.
    for (let hop = 0; hop <= nodes.length; hop++) await new Promise(setImmediate);
    if (error) throw error;
    return received.slice(before);
  };

  const callsOf = (id, method) => {
    const spy = helper.getNode(id)[method];
    return spy
      .getCalls()
      .filter((call) => call.thisValue.id === id)
      .map((call) => call.args[0]);
  };

  return {
    received,
    send,
    node: (id) => helper.getNode(id),
    /** What the node has passed to `status`, `warn` or `error`. */
    callsOf,
    /** The status text, after the throttle has let it through. */
    status: async (id) => pause(600).then(() => callsOf(id, 'status').at(-1)?.text),
  };
}

export const undeploy = () => helper.unload();
