import type { Fields } from '../../../src/core/input/shapes';
import type { StorageBackend } from './backend';
import { holdsState, type StateName } from './file-names';
import type { FlowScope } from './flow-scope';
import { readHeader, type Header } from './state-file';

/** Whose state is looked for. */
export interface StateOwner {
  readonly scope: FlowScope;
  /** The hash of the definition, as this release writes it into a name. */
  readonly hash: string;
  /** Whether a stored definition means the same as the node's. */
  isSame(definition: Fields): Promise<boolean>;
}

export interface FoundState {
  /** The files to load, oldest first. */
  readonly files: StateName[];
  /** They belong to other flows too, and must stay. */
  readonly isBorrowed?: boolean;
  /** Why the node has no files to load, though there are some under its id. */
  readonly warning?: string;
}

/**
 * Picks a node's state from the files under its id. A name may differ from the one that the node
 * would write, if an earlier release wrote it or the flow file was renamed; the header then decides.
 */
export async function findState(
  backend: StorageBackend,
  ofNode: readonly StateName[],
  owner: StateOwner,
): Promise<FoundState> {
  const { scope, hash } = owner;
  const series = seriesAmong(ofNode, scope.hash);
  const exact = series.find(([one]) => one.scope === scope.hash && one.definition === hash);
  if (exact) return { files: exact };

  const candidates = [];
  let corrupt: StateName[] | undefined;
  for (const files of series) {
    const isOurs = (files[0].scope ?? scope.hash) === scope.hash;
    const header = await headerOf(backend, files);
    const relation = isOurs ? 'same' : scope.relationTo(String(header?.flows));
    if (header) candidates.push({ files, header, relation });
    else if (isOurs) corrupt ??= files;
  }

  // The flow file's state goes to one project only: the first that runs the node.
  const isOriginTaken = candidates.some(({ relation }) => relation === 'separate');
  let warning: string | undefined;
  for (const { files, header, relation } of candidates) {
    const isSeparate = relation === 'separate' || (relation === 'origin' && isOriginTaken);
    const isSame = await owner.isSame(header.definition);
    if (isSame && !isSeparate) return { files, isBorrowed: relation === 'origin' };
    if (isSame)
      warning ??= `it starts afresh in ${scope.name}. The state under its id belongs to ${header.flows}; snapshot and restore can carry it over`;
    else if (!isSeparate)
      warning ??=
        'the settings that define its state have changed, so it starts afresh. Undo the change to get the old state back';
  }
  // Loading corrupt files names what is wrong with them, and sets them aside.
  return corrupt ? { files: corrupt } : { files: [], warning };
}

/** The files by scope and definition: those of this scope first, and then the latest. */
function seriesAmong(oldestFirst: readonly StateName[], scope: string): StateName[][] {
  const series = new Map<string, StateName[]>();
  for (const one of oldestFirst.filter(holdsState).reverse()) {
    const key = `${one.scope} ${one.definition}`;
    series.set(key, [one, ...(series.get(key) ?? [])]);
  }
  return [...series.values()].sort(([a], [b]) => +(b.scope === scope) - +(a.scope === scope));
}

async function headerOf(
  backend: StorageBackend,
  files: readonly StateName[],
): Promise<Header | undefined> {
  for (const { name } of files.toReversed()) {
    const header = await readHeader(backend.read(name));
    if (header) return header;
  }
  return undefined;
}
