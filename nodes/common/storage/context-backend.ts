import { setImmediate } from 'node:timers/promises';
import { textInParts } from '../../../src/core/input/long-json';
import type { StorageBackend } from './backend';

const PREFIX = 'kaLms_';
/** A store behind a network may never call back, and would then hold up the node for good. */
const LONGEST_WAIT_S = 30;

type Done<Value> = (error: Error | null, value: Value) => void;

/** Node-RED's context, in the form that every store supports. */
export interface CallbackContext {
  keys(store: string | undefined, done: Done<string[]>): void;
  get(key: string, store: string | undefined, done: Done<unknown>): void;
  set(key: string, value: string | undefined, store: string | undefined, done: Done<void>): void;
}

/**
 * Texts in the global context. A node's own context would be wiped at each deploy, or when the node
 * moves to another tab. As text, numbers come back from any store bit for bit.
 */
export class ContextBackend implements StorageBackend {
  constructor(
    private readonly context: CallbackContext,
    private readonly store: string | undefined,
  ) {}

  async list(): Promise<string[]> {
    const keys = await ask<string[]>((done) => this.context.keys(this.store, done));
    return keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  }

  async *read(name: string): AsyncIterable<string> {
    const text = await this.get(name);
    for (const part of textInParts(text)) yield await setImmediate(part);
  }

  async write(name: string, pieces: Iterable<string>): Promise<void> {
    let text = '';
    for (const piece of pieces) text += await setImmediate(piece);
    await this.set(name, text);
  }

  async copy(name: string, newName: string): Promise<void> {
    await this.set(newName, await this.get(name));
  }

  remove(name: string): Promise<void> {
    return this.set(name, undefined);
  }

  locationOf(name: string): string {
    return `global.${PREFIX}${name}`;
  }

  private async get(name: string): Promise<string> {
    const value = await ask((done) => this.context.get(PREFIX + name, this.store, done));
    if (value === undefined || value === null)
      throw new Error(`the context store lists ${this.locationOf(name)}, but gave no value`);
    return typeof value === 'string' ? value : JSON.stringify(value);
  }

  private set(name: string, text: string | undefined): Promise<void> {
    return ask((done) => this.context.set(PREFIX + name, text, this.store, done));
  }
}

function ask<Value>(call: (done: Done<Value>) => void): Promise<Value> {
  let timer: NodeJS.Timeout;
  return new Promise<Value>((resolve, reject) => {
    timer = setTimeout(
      () => reject(new Error(`the context store gave no answer in ${LONGEST_WAIT_S} s`)),
      1000 * LONGEST_WAIT_S,
    );
    call((error, value) => (error ? reject(error) : resolve(value)));
  }).finally(() => clearTimeout(timer));
}
