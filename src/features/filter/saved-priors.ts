import { isLongJson, jsonInParts } from '../../core/input/long-json';
import { isRecord } from '../../core/input/shapes';
import { finishNow, type Work } from '../../core/maths/work';
import { digestOfParts } from '../../core/state/digest';
import { preparePrior, type PriorSpec } from '../../estimation/priors/settings';

const PRIORS_REMEMBERED = 32;

/** Reads the priors in saved states. Streams that were saved with the same one share a copy of it. */
export class SavedPriors {
  private readonly byKey = new Map<string, PriorSpec>();
  private readonly keys = new WeakMap<object, string>();

  constructor(
    private readonly configured: PriorSpec | undefined,
    private readonly check: (raw: unknown) => PriorSpec,
  ) {}

  read(raw: unknown): PriorSpec | undefined {
    if (raw === null || raw === undefined) return undefined;
    if (raw === this.configured) return this.configured;
    const key = finishNow(this.keyOf(raw));
    if (key === finishNow(this.keyOf(this.configured ?? null))) return this.configured;
    const spec = this.byKey.get(key) ?? this.check(raw);
    if (!this.byKey.has(key) && this.byKey.size >= PRIORS_REMEMBERED) this.byKey.clear();
    this.byKey.set(key, spec);
    return spec;
  }

  /** Gives a prior that is quick to read, however large its matrix. */
  *prepare(raw: unknown): Work<unknown> {
    if (!isLongJson(raw)) return raw;
    const key = yield* this.keyOf(raw);
    if (key === (yield* this.keyOf(this.configured ?? null))) return this.configured;
    const prior = this.byKey.get(key) ?? (yield* preparePrior(raw));
    this.keys.set(prior, key);
    return prior;
  }

  /** The same for the `prior` of a state or a definition. */
  *prepareWithin(saved: unknown): Work<unknown> {
    if (!isRecord(saved) || !isLongJson(saved.prior)) return saved;
    return { ...saved, prior: yield* this.prepare(saved.prior) };
  }

  /** The same for two priors exactly when their JSON is. */
  private *keyOf(prior: unknown): Work<string> {
    const known = isRecord(prior) ? this.keys.get(prior) : undefined;
    if (known !== undefined) return known;
    const key = isLongJson(prior)
      ? yield* digestOfParts(jsonInParts(prior))
      : JSON.stringify(prior);
    // A user's own object may change after this, so only ours is remembered.
    if (prior === this.configured && isRecord(prior)) this.keys.set(prior, key);
    return key;
  }
}
