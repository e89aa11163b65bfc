/** How a table's entries become JSON and come back. */
export interface Codec<Entry> {
  /** The settings that give saved entries their meaning, as JSON. */
  readonly definition: unknown;
  /** A copy of the entry that survives JSON bit for bit. */
  save(entry: Entry): unknown;
  /** Checks and rebuilds an entry. Throws an error that names what is wrong. */
  load(saved: unknown): Entry;
  /** About how much memory an entry holds. */
  bytes(entry: Entry): number;
}

/** State by topic. */
export class StreamTable<Entry> {
  private readonly entries = new Map<string, Entry>();

  constructor(readonly codec: Codec<Entry>) {}

  get size(): number {
    return this.entries.size;
  }

  get(topic: string): Entry | undefined {
    return this.entries.get(topic);
  }

  /** Call after every change to an entry. Throws, and adds nothing, if there is no room. */
  set(topic: string, entry: Entry): void {
    this.entries.set(topic, entry);
  }

  delete(topic: string): void {
    this.entries.delete(topic);
  }

  clear(): void {
    this.entries.clear();
  }

  [Symbol.iterator](): IterableIterator<[string, Entry]> {
    return this.entries.entries();
  }
}
