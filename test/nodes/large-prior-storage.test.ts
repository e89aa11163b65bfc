import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { MemoryBackend } from '../../nodes/common/storage/memory-backend';
import { isLongJson } from '../../src/core/input/long-json';
import { Random } from '../../src/core/maths/random';
import { finishNow } from '../../src/core/maths/work';
import { readSettings } from '../../src/core/settings/schema';
import { identityOf } from '../../src/core/state/identity';
import { filterKind } from '../../src/features/filter/filter-kind';
import { filterSettings } from '../../src/features/filter/settings';
import { plainHost } from '../../src/streaming/host';
import { PAYLOAD, TopicStreams } from '../../src/streaming/topic-streams';
import { storeOver } from '../support/state-store';

const TAPS = 100;
const priorWith = (pole) => ({
  label: 'a "wide" one 😀',
  covariance: Array.from({ length: TAPS }, (_, i) =>
    Array.from({ length: TAPS }, (_, j) => pole ** Math.abs(i - j)),
  ),
});

function blockOf(seed) {
  const random = new Random(seed);
  const x = Array.from({ length: 150 }, () => random.gaussian());
  return { x, y: x.map((value) => 2 * value + random.gaussian()) };
}

function filterOver(backend, prior) {
  const tables = {};
  const host = {
    ...plainHost,
    table: (name, codec) => (tables[name] = plainHost.table(name, codec)),
  };
  const kind = filterKind(readSettings(filterSettings, { signals: [{ taps: TAPS }], prior }));
  const streams = new TopicStreams(kind, host, PAYLOAD);
  const send = (message) => {
    const answer = streams.handle(message);
    return (Array.isArray(answer) ? answer : finishNow(answer))[0]?.payload;
  };
  const next = (topic, more) => send({ topic, payload: blockOf(2), ...more }).coefficients;
  return { tables, send, next, store: storeOver(backend, tables, { warn: assert.fail }) };
}

describe('a prior whose JSON is long', () => {
  const CASES = {
    'that is set': [priorWith(0.9), undefined],
    'from a message': [undefined, priorWith(0.9)],
    'from a message, over one that is set': [priorWith(0.5), priorWith(0.9)],
  };
  for (const [name, [configured, sent]] of Object.entries(CASES))
    it(`goes on after a restart and from a snapshot, for one ${name}`, async () => {
      assert.ok(isLongJson(sent ?? configured));
      const backend = new MemoryBackend();
      const first = filterOver(backend, configured);
      if (sent) first.send({ prior: sent });
      for (const topic of ['a', 'b']) first.send({ topic, payload: blockOf(1) });
      await first.store.save();
      const restore = JSON.stringify(first.send({ topic: 'a', snapshot: true }));
      const [continued, fresh] = [first.next('a'), first.next('new')];

      const second = filterOver(backend, configured);
      await second.store.load();
      assert.deepEqual([second.next('a'), second.next('new')], [continued, fresh]);
      const [a, b] = ['a', 'b'].map((topic) => second.tables.streams.get(topic).prior);
      assert.equal(a, b);
      assert.deepEqual(filterOver(backend, priorWith(0.1)).next('c', { restore }), continued);
    });

  it('is refused in a snapshot if it is no covariance, and the stream stays', () => {
    const filter = filterOver(new MemoryBackend(), priorWith(0.9));
    filter.send({ payload: blockOf(1) });
    const snapshot = filter.send({ snapshot: true });
    const restore = structuredClone(snapshot);
    restore.definition.prior.covariance[3][4] = 0;
    assert.throws(() => filter.send({ restore }), /not symmetric/);
    assert.deepEqual(filter.send({ snapshot: true }), snapshot);
  });

  it('names the file by the hash of its whole identity, as every release does', async () => {
    const backend = new MemoryBackend();
    const { send, store, tables } = filterOver(backend, priorWith(0.9));
    send({ payload: blockOf(1) });
    await store.save();
    const identities = Object.entries(tables).map(([name, { codec }]) => [
      name,
      identityOf(codec.definition, codec.format.settings),
    ]);
    const whole = JSON.stringify(Object.fromEntries(identities));
    const hash = createHash('sha256').update(whole).digest('hex').slice(0, 12);
    assert.match((await backend.list())[0], new RegExp(`_${hash}_`));
  });
});
