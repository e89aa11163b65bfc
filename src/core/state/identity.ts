import { isLongJson, jsonInParts } from '../input/long-json';
import { isRecord } from '../input/shapes';
import type { Setting } from '../settings/schema';

/** Schemas, nested as a definition is. For a list of rows it has the schema of one row. */
export interface SettingsTree {
  readonly [name: string]: Setting<unknown, unknown> | SettingsTree;
}

/**
 * A text that is equal for two definitions exactly when they mean the same. A setting that is null,
 * absent or at its default is left out, so a release can add one and still know its saved state.
 */
export function identityOf(definition: unknown, settings?: SettingsTree): string {
  return JSON.stringify(withoutDefaults(definition, settings) ?? null);
}

/** The JSON of an object that has the identity of each definition under its name. State files are named by its hash. */
export function* identitiesInParts(
  named: readonly { name: string; definition: unknown; settings?: SettingsTree }[],
): Generator<string, void> {
  yield '{';
  for (const [i, { name, definition, settings }] of named.entries()) {
    yield `${i === 0 ? '' : ','}${JSON.stringify(name)}:"`;
    for (const part of jsonInParts(withoutDefaults(definition, settings) ?? null))
      yield JSON.stringify(part).slice(1, -1);
    yield '"';
  }
  yield '}';
}

function withoutDefaults(value: unknown, settings: SettingsTree | undefined): unknown {
  // The rows of a large matrix are not worth copying.
  if (Array.isArray(value) && value.every((item) => typeof item === 'number')) return value;
  if (Array.isArray(value)) return value.map((item) => withoutDefaults(item, settings));
  if (!isRecord(value)) return value;
  const kept = Object.keys(value)
    .sort()
    .flatMap((name) => {
      const [item, known] = [value[name], settings?.[name]];
      if (item === null || item === undefined) return [];
      if (!isSetting(known)) return [[name, withoutDefaults(item, known)]];
      const isDefault = !isLongJson(item) && identityOf(item) === identityOf(known.fallback);
      return isDefault ? [] : [[name, withoutDefaults(item, undefined)]];
    });
  return Object.fromEntries(kept);
}

function isSetting(known: SettingsTree[string] | undefined): known is Setting<unknown, unknown> {
  return typeof known?.read === 'function';
}
