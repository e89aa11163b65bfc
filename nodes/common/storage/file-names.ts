import { createHash } from 'node:crypto';

/** What a file's name says. No topic is ever part of one. */
export interface StateName {
  readonly name: string;
  /** Tells the node, and apart from that each instance of a subflow. */
  readonly node: string;
  /** The short hashes of the ids in the flow file that the node needs to exist. */
  readonly owners: string[];
  /** A hash of the settings that give the state its meaning, or TOMBSTONE. */
  readonly definition: string;
  /** In epoch milliseconds, but always rising, whatever the clock does. */
  readonly sequence: number;
  /** A hash of the flow file or project that the node is in. Format 1 did not tell. */
  readonly scope?: string;
  readonly suffix?: 'draft' | 'aside';
}

/** In place of a definition: the mark of when the node was first missed from its flows. */
export const TOMBSTONE = 'gone';

const NAME = /^([a-z0-9]+_([a-z0-9]+))_([a-z0-9]+)_(\d+)(?:_in([a-z0-9]+))?(?:_(draft|aside))?$/i;

export const SHORT_HASH_LENGTH = 12;

export function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, SHORT_HASH_LENGTH);
}

/** `owners` are the node's own id, or a subflow instance's and the id of the node inside it. */
export function nodeName(id: string, owners: string[]): string {
  const readable = id.replace(/[^a-z0-9]/gi, '').slice(0, 32);
  return `${readable}${shortHash(id)}_${owners.map(shortHash).join('x')}`;
}

export function stateName(
  parts: Pick<StateName, 'node' | 'definition' | 'sequence'> & { readonly scope: string },
): string {
  return `${parts.node}_${parts.definition}_${parts.sequence}_in${parts.scope}`;
}

/** Ours among these names, oldest first. */
export function parseNames(names: string[]): StateName[] {
  return names
    .flatMap((name): StateName[] => {
      const [, node, owners, definition, sequence, scope, suffix] = NAME.exec(name) ?? [];
      if (!node) return [];
      return [
        {
          name,
          node,
          owners: owners.split('x'),
          definition,
          sequence: Number(sequence),
          scope,
          suffix: suffix as StateName['suffix'],
        },
      ];
    })
    .sort((a, b) => a.sequence - b.sequence);
}

/** Whether the file is one that a node may load: no draft, no tombstone, and not set aside. */
export function holdsState({ suffix, definition }: StateName): boolean {
  return !suffix && definition !== TOMBSTONE;
}
