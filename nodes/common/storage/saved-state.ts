import { asError, quote } from '../../../src/core/input/errors';
import type { Work } from '../../../src/core/maths/work';
import { migrate } from '../../../src/core/state/format';
import { prepared, type StreamTable } from '../../../src/streaming/stream-table';
import type { StorageBackend } from './backend';
import { readState, UnusableFile, type Header, type StateRecord } from './state-file';

export type Tables = ReadonlyMap<string, StreamTable<unknown>>;

interface LoadedRecord {
  readonly table: string;
  readonly topic: string;
  /** Undefined where it was deleted. */
  readonly entry: unknown;
}

/** What a node's files hold, rebuilt and checked, but not yet in its tables. */
export class SavedState {
  /** By table and topic. An entry of undefined was deleted. */
  readonly entries = new Map<string, Map<string, unknown>>();
  /** The newest sound whole file. */
  whole?: string;
  /** The files of changes after it, and their records: the newest for each entry. */
  readonly changeFiles: string[] = [];
  readonly changes: LoadedRecord[] = [];
  /** The files that could not be used, or not all of, each with the cause. */
  readonly damaged = new Map<string, string>();

  private constructor(private readonly tables: Tables) {
    for (const name of tables.keys()) this.entries.set(name, new Map());
  }

  /**
   * Reads from the newest file back to a whole one, so that each entry is rebuilt once, and one
   * that is damaged falls back on the save before. Fails if a file cannot be read.
   */
  static async read(
    backend: StorageBackend,
    oldestFirst: readonly string[],
    tables: Tables,
  ): Promise<SavedState> {
    const saved = new SavedState(tables);
    for (const name of oldestFirst.toReversed()) {
      try {
        await saved.readFile(backend, name);
      } catch (error) {
        if (!(error instanceof UnusableFile)) throw error;
        saved.damaged.set(name, error.message);
      }
      if (saved.whole) break;
    }
    return saved;
  }

  private async readFile(backend: StorageBackend, name: string): Promise<void> {
    const loaded: LoadedRecord[] = [];
    const refusals: string[] = [];
    const take = (record: StateRecord, header: Header): Work<void> =>
      this.take(record, header, loaded, refusals);
    const { isWhole } = await readState(backend.read(name), take).catch((error: unknown) => {
      for (const { table, topic } of loaded) this.entries.get(table)?.delete(topic);
      throw error;
    });
    if (refusals.length > 0)
      this.damaged.set(name, `${refusals.length} of its entries cannot be read (${refusals[0]})`);
    if (isWhole) {
      this.whole = name;
    } else {
      this.changeFiles.push(name);
      for (const one of loaded) this.changes.push(one);
    }
  }

  private *take(
    record: StateRecord,
    header: Header,
    loaded: LoadedRecord[],
    refusals: string[],
  ): Work<void> {
    try {
      const one = yield* this.load(record, header);
      if (!one) return;
      this.entries.get(one.table)?.set(one.topic, one.entry);
      loaded.push(one);
    } catch (error) {
      refusals.push(`${quote(record[1])}: ${asError(error).message}`);
    }
  }

  /** Undefined for a record that a newer one has overtaken, or of a table that there is no more. */
  private *load([table, key, state]: StateRecord, header: Header): Work<LoadedRecord | undefined> {
    const codec = this.tables.get(table)?.codec;
    const topic = codec?.loadKey?.(key) ?? key;
    if (!codec || this.entries.get(table)?.has(topic)) return undefined;
    if (state === null) return { table, topic, entry: undefined };
    const [version, definition] = [header.versions?.[table] ?? 1, header.definition[table]];
    const current = migrate(codec.format, { version, definition, state });
    return { table, topic, entry: codec.load(yield* prepared(codec, current)) };
  }
}
