import { asError } from '../../../src/core/input/errors';
import type { Fields } from '../../../src/core/input/shapes';
import type { Work } from '../../../src/core/maths/work';
import { digestOfParts } from '../../../src/core/state/digest';
import { versionOf } from '../../../src/core/state/format';
import { identitiesInParts } from '../../../src/core/state/identity';
import { inTurns } from '../../../src/streaming/in-slices';
import type { Codec } from '../../../src/streaming/stream-table';
import type { StorageBackend } from './backend';
import { parseNames, SHORT_HASH_LENGTH, stateName, type StateName } from './file-names';
import { FileSeries, type TopicsByTable } from './file-series';
import { findState, type FoundState } from './find-state';
import type { FlowScope } from './flow-scope';
import type { StorageLocation } from './location';
import { MemoryBackend } from './memory-backend';
import { unwantedFiles } from './retention';
import { SavedState, type Tables } from './saved-state';
import { encodeState, type StateRecord } from './state-file';

/** The node that a store works for. */
export interface StoredNode {
  readonly id: string;
  /** As in the names of its files. */
  readonly name: string;
  readonly scope: FlowScope;
  warn(text: string): void;
  /** Runs a job while no message is being worked on. */
  whileIdle(job: () => Promise<void>): Promise<void>;
}

/** What could not be saved at a deploy, for the next node of the same name and settings. */
const unsaved = new Map<string, { memory: MemoryBackend; hasTakenIn: boolean }>();

/**
 * Loads and saves one node's tables. Every save is a new file, and older ones go only once it is
 * written. Nothing is written or removed until what was there before has been read.
 */
export class StateStore {
  /** False for as long as the saved state could not be read. */
  isLoaded = false;
  /** The tables already carry on from the saved state, and must not be set back to it. */
  private hasTakenIn = false;
  private readonly backend: StorageBackend;
  private readonly definition: Fields;
  /** Of the definition. The first load finds it, as that takes long for a large prior. */
  private digest = '';
  private readonly series: FileSeries;
  private sequence = 0;
  /** Damaged files, of which a copy must be set aside before anything replaces them. */
  private readonly damaged = new Set<string>();
  private hasWarnedOfRemoval = false;

  constructor(
    private readonly location: StorageLocation,
    private readonly node: StoredNode,
    private readonly tables: Tables,
  ) {
    this.backend = location.backend;
    this.definition = this.byTable((codec) => codec.definition);
    this.series = new FileSeries(tables);
  }

  /** Fails, with the tables as they were, if storage does. It can then be called again. */
  async load(): Promise<void> {
    this.digest ||= await this.digestOf(this.definition);
    await this.takeOverUnsaved();
    const { backend, node, series } = this;
    const ofNode = await this.filesIn(backend);
    const { source, files, isBorrowed, warning } = await this.find(ofNode);
    const names = files.map(({ name }) => name);
    const saved = await SavedState.read(source, names, this.tables);
    if (!this.hasTakenIn) await node.whileIdle(() => this.takeIn(saved));

    if (warning && !this.hasTakenIn) node.warn(warning);
    for (const [name, cause] of saved.damaged) {
      if (!isBorrowed) this.damaged.add(name);
      const fate = isBorrowed
        ? `stays as ${source.locationOf(name)}`
        : `is set aside as ${source.locationOf(`${name}_aside`)}`;
      node.warn(`saved state could not be used, as ${cause}. It ${fate}`);
    }
    const isOwnName = files.every(
      ({ scope, definition }) => scope === node.scope.hash && definition === this.hash,
    );
    if (names.length > 0 && (isBorrowed || !isOwnName || saved.damaged.size > 0))
      series.owesWhole = true;
    if (!isBorrowed) series.continueFrom(saved, names);
    const unused = ofNode.filter((one) => !files.includes(one));
    for (const name of unwantedFiles(unused, node.scope.hash)) series.outdated.add(name);
    this.sequence = ofNode.at(-1)?.sequence ?? 0;
    this.isLoaded = this.hasTakenIn = true;
    await this.removeOutdated();
  }

  /** Gives the bytes that were written: 0 if nothing had changed. The next save makes up for a failure. */
  async save(): Promise<number> {
    if (!this.isLoaded) await this.load();
    const { backend, node, series } = this;
    for (const name of this.damaged) {
      await backend.copy(name, `${name}_aside`);
      this.damaged.delete(name);
    }
    let size = 0;
    await series.writeNext(async (changes) => {
      const sequence = (this.sequence = Math.max(this.sequence + 1, Date.now()));
      const name = stateName({
        node: node.name,
        definition: this.hash,
        sequence,
        scope: node.scope.hash,
      });
      try {
        await backend.write(
          name,
          this.encode(changes, (length) => (size += length)),
        );
      } catch (error) {
        // A store that reports a failure may have kept the value, and would keep one at each try.
        await backend.remove(name).catch(() => undefined);
        throw error;
      }
      return name;
    });
    await this.removeOutdated();
    return size;
  }

  /** For when the last save has failed. It lasts as long as the process. */
  async keepInMemory(): Promise<void> {
    const memory = new MemoryBackend();
    await memory.write(this.node.name, this.encode(undefined));
    unsaved.set(this.key, { memory, hasTakenIn: this.hasTakenIn });
  }

  private get hash(): string {
    return this.digest.slice(0, SHORT_HASH_LENGTH);
  }

  private get key(): string {
    return `${this.node.scope.hash} ${this.node.name} ${this.hash}`;
  }

  private async takeOverUnsaved(): Promise<void> {
    const left = unsaved.get(this.key);
    if (!left) return;
    await this.takeIn(await SavedState.read(left.memory, [this.node.name], this.tables));
    unsaved.delete(this.key);
    this.hasTakenIn = left.hasTakenIn;
    this.series.owesWhole = true;
  }

  private async filesIn(backend: StorageBackend): Promise<StateName[]> {
    return parseNames(await backend.list()).filter(({ node }) => node === this.node.name);
  }

  private async find(ofNode: StateName[]): Promise<FoundState & { source: StorageBackend }> {
    const { backend, former } = this.location;
    const owner = {
      scope: this.node.scope,
      hash: this.hash,
      isSame: async (definition: Fields) => (await this.digestOf(definition)) === this.digest,
    };
    const found = await findState(backend, ofNode, owner);
    if (found.files.length > 0 || !former) return { ...found, source: backend };
    const { files, warning = found.warning } = await findState(
      former,
      await this.filesIn(former),
      owner,
    );
    return { files, warning, isBorrowed: true, source: former };
  }

  /** A saved entry takes the place of one that was begun while it could not be read. */
  private async takeIn({ entries }: SavedState): Promise<void> {
    const { tables, node } = this;
    function* restore(): Work<void> {
      let replaced = 0;
      for (const [name, table] of tables) {
        for (const [topic, entry] of entries.get(name) ?? []) {
          if (entry === undefined) continue;
          if (table.get(topic) !== undefined) replaced++;
          table.restore(topic, entry);
          yield;
        }
      }
      if (replaced > 0)
        node.warn(`saved state is back, in place of ${replaced} streams that had started afresh`);
    }
    await inTurns(restore());
  }

  /** A file that stays does no harm but for its size, so this does not fail a load or a save. */
  private async removeOutdated(): Promise<void> {
    const { outdated } = this.series;
    try {
      for (const name of outdated) {
        await this.backend.remove(name);
        outdated.delete(name);
      }
    } catch (error) {
      if (!this.hasWarnedOfRemoval)
        this.node.warn(`old state could not be removed: ${asError(error).message}`);
      this.hasWarnedOfRemoval = true;
    }
  }

  /** A table that the stored definition does not have was added by a later release. */
  private digestOf(definition: Fields): Promise<string> {
    const identities = [...this.tables].map(([name, { codec }]) => ({
      name,
      definition: definition[name] ?? codec.definition,
      settings: codec.format?.settings,
    }));
    return inTurns(digestOfParts(identitiesInParts(identities)));
  }

  private byTable(valueOf: (codec: Codec<unknown>, name: string) => unknown): Fields {
    return Object.fromEntries(
      [...this.tables].map(([name, { codec }]) => [name, valueOf(codec, name)]),
    );
  }

  private *encode(
    changes: TopicsByTable | undefined,
    count?: (length: number) => void,
  ): Generator<string, void> {
    const header = {
      node: this.node.id,
      flows: this.node.scope.name,
      definition: this.definition,
      versions: this.byTable((codec) => versionOf(codec.format)),
      isWhole: !changes,
    };
    for (const piece of encodeState(header, this.records(changes))) {
      count?.(piece.length);
      yield piece;
    }
  }

  private *records(changes: TopicsByTable | undefined): Generator<StateRecord, void> {
    for (const [name, table] of this.tables) {
      // The topics are copied, because a stream that is reset and begun again would come up twice.
      for (const topic of changes?.get(name) ?? [...table.topics()]) {
        const entry = table.get(topic);
        yield [name, topic, entry === undefined ? null : table.codec.save(entry, 'packed')];
      }
    }
  }
}
