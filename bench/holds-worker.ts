import { once } from 'node:events';
import { connectAsync, type MqttClient } from 'mqtt';
import { freePort, launchNats } from '../scripts/broker-process';
import { decodeIndex } from '../src/features/worker/partition-index';
import type { EmbeddedNodeRed } from './embedded';
import { fullPrior, lagBlock } from './inputs';

const HOST = '127.0.0.1';

const CASES = [
  { name: '25,000 devices of 32 taps', devices: 25_000, taps: 32, method: 'lms' },
  { name: '2 devices of 1,024 coefficients with map', devices: 2, taps: 1023, method: 'map' },
  {
    name: 'a device with a full prior of 1,023',
    devices: 1,
    taps: 1023,
    method: 'lms',
    hasPrior: true,
  },
];

function allListed(client: MqttClient, devices: number): Promise<void> {
  return new Promise((resolve) =>
    client.on(
      'message',
      (_, payload) => decodeIndex(payload)?.devices.length === devices && resolve(),
    ),
  );
}

/** A worker saves its devices on a real server, and one that knows nothing takes them over. */
export async function benchWorkerHolds(red: EmbeddedNodeRed): Promise<void> {
  const port = await freePort();
  const server = await launchNats(red.folder, port, 1).catch(() => undefined);
  if (!server) return console.log('\nka-worker is skipped: nats-server could not be started');
  const client = await connectAsync({ host: HOST, port, protocolVersion: 4 });
  const broker = { type: 'mqtt-broker', broker: HOST, port, protocolVersion: 4 };
  const keepsSamples = { autoConnect: false, cleansession: false, autoUnsubscribe: false };
  try {
    for (const [partition, { name, devices, taps, method, hasPrior }] of CASES.entries()) {
      const deploy = (): Promise<void> =>
        red.deploy(
          {
            type: 'ka-worker',
            storage: 'none',
            partition,
            interval: 1,
            samplesBroker: 'samples',
            snapshotsBroker: 'snapshots',
            wires: [['filter']],
          },
          {
            id: 'filter',
            z: 'tab',
            type: 'ka-lms',
            storage: 'none',
            signals: [{ taps }],
            method,
            wires: [['sink']],
          },
          { ...broker, ...keepsSamples, id: 'samples', clientid: `worker${partition}` },
          { ...broker, id: 'snapshots' },
        );
      await deploy();
      await client.subscribeAsync(`worker/${partition}/index`);
      const payload = lagBlock(taps + 2);
      const prior = hasPrior && fullPrior(taps);
      await red.measure(`Saving ${name}`, () =>
        Promise.all([
          allListed(client, devices),
          red.pump(devices, (i) => ({ topic: `d${i}`, payload, ...(prior && { prior }) })),
        ]),
      );
      await red.deploy({ type: 'forward' });
      // The server keeps this sample until the take-over is complete.
      await client.publishAsync(`part/${partition}/d0`, '{"x":1,"y":1}', { qos: 1 });
      await red.measure('Taking them over', async () => {
        await deploy();
        const { payload: result } = await red.sendUntil([], () => true);
        if ((result as { count: number }).count < 2)
          throw new Error('the model was not taken over');
      });
    }
    await red.deploy({ type: 'forward' });
  } finally {
    await client.endAsync(true);
    server.kill();
    await once(server, 'exit');
  }
}
