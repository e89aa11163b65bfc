import { invalid } from '../input/errors';
import { keyReader, type KeyReader } from '../input/key';
import { badReading, parseReading } from '../input/reading';
import { isList, isRecord, type Fields } from '../input/shapes';
import { LIMITS } from '../limits';
import { inputCount, type Model } from './model';

/** Readings by key, such as `{x: 0.4, y: 1.2}`. As columns, `{x: [...], y: [...]}`, it is a block. */
export type Sample = Readonly<Record<string, unknown>>;
export type SampleOrBlock = Sample | readonly Sample[];

/** One sample as numbers, with NaN for missing. Made once and filled again and again. */
export class Frame {
  readonly inputs: Float64Array;
  target = NaN;
  noiseVariance = NaN;
  time = NaN;
  /** The sample does not follow on from the one before. */
  afterGap = false;

  constructor(model: Model) {
    this.inputs = new Float64Array(inputCount(model));
  }
}

export interface Block {
  readonly length: number;
  /** Throws an error that names the place of a bad value. */
  read(index: number, frame: Frame): void;
  /** A sample whose keys stand for the block's, for telling the user about a mistyped one. */
  readonly example: unknown;
}

interface Field {
  readonly key: string;
  readonly width: number;
  readonly pick: KeyReader;
}

/** Turns payloads into frames for one model. */
export class SampleReader {
  private readonly signals: Field[];
  private readonly fields: Field[];
  private readonly pickTarget: KeyReader;

  constructor(private readonly model: Model) {
    this.signals = model.signals.map(({ key, width }) => ({ key, width, pick: keyReader(key) }));
    this.pickTarget = keyReader(model.target);
    this.fields = [...this.signals, { key: model.target, width: 1, pick: this.pickTarget }];
  }

  /** Whether a payload is meant as data: a block, or an object with one of the model's keys. */
  isData(payload: unknown): boolean {
    if (Array.isArray(payload)) return payload.length > 0;
    return this.fields.some(({ pick }) => pick(payload) !== undefined);
  }

  /** The first of the model's keys that a sample lacks. */
  absentKey(sample: unknown): string | undefined {
    return this.fields.find(({ pick }) => pick(sample) === undefined)?.key;
  }

  /** The block in a payload. For a single sample, fills the frame and gives undefined. */
  read(payload: unknown, frame: Frame): Block | undefined {
    if (Array.isArray(payload)) return this.rowBlock(payload);
    if (!isRecord(payload)) throw invalid('payload', payload, this.expectation());
    for (const { pick, width } of this.fields) {
      if (isColumn(pick(payload), width)) return this.columnBlock(payload);
    }
    this.readSample(payload, -1, frame);
    return undefined;
  }

  private expectation(): string {
    return `a sample such as {${this.fields.map(({ key }) => key).join(', ')}}, or a block of them`;
  }

  private readSample(sample: Fields, index: number, frame: Frame): void {
    let place = 0;
    for (const { key, width, pick } of this.signals) {
      readInput(pick(sample), key, width, index, frame.inputs, place);
      place += width;
    }
    frame.target = readScalar(this.pickTarget(sample), this.model.target, index);
    frame.noiseVariance = readNoiseVariance(sample.noiseVariance, index);
    frame.time = timeOf(sample.time);
    frame.afterGap = sample.afterGap === true;
  }

  private rowBlock(samples: readonly unknown[]): Block {
    checkLength(samples.length);
    return {
      length: samples.length,
      example: samples.at(-1),
      read: (index, frame) => {
        const sample = samples[index];
        if (!isRecord(sample)) throw invalid(`payload[${index}]`, sample, this.expectation());
        this.readSample(sample, index, frame);
      },
    };
  }

  private columnBlock(payload: Fields): Block {
    const first = this.fields.find(({ pick, width }) => isColumn(pick(payload), width)) as Field;
    const { length } = first.pick(payload) as ArrayLike<unknown>;
    checkLength(length);
    const column = (key: string, value: unknown): ArrayLike<unknown> | undefined => {
      if (value === undefined || value === null) return undefined;
      if (isList(value) && value.length === length) return value;
      throw invalid(key, value, `a list of ${length}, like ${first.key}`);
    };
    const inputs = this.signals.map(({ key, pick }) => column(key, pick(payload)));
    const targets = column(this.model.target, this.pickTarget(payload));
    const { noiseVariance, time } = payload;
    const noises = isList(noiseVariance) ? column('noiseVariance', noiseVariance) : undefined;
    const sharedNoise = noises ? NaN : readNoiseVariance(noiseVariance, -1);
    const times = isList(time) && time.length === length ? time : undefined;
    return {
      length,
      example: payload,
      read: (index, frame) => {
        let place = 0;
        for (let s = 0; s < inputs.length; s++) {
          const { key, width } = this.signals[s];
          readInput(inputs[s]?.[index], key, width, index, frame.inputs, place);
          place += width;
        }
        frame.target = readScalar(targets?.[index], this.model.target, index);
        frame.noiseVariance = noises ? readNoiseVariance(noises[index], index) : sharedNoise;
        frame.time = times ? timeOf(times[index]) : NaN;
        frame.afterGap = false;
      },
    };
  }
}

function isColumn(value: unknown, width: number): boolean {
  return typeof value === 'object' && isList(value) && (width === 1 || isList(value[0]));
}

function checkLength(length: number): void {
  if (length > LIMITS.blockLength) {
    throw new Error(`the block has ${length} samples; the limit is ${LIMITS.blockLength}`);
  }
}

function nameOf(key: string, index: number): string {
  return index < 0 ? key : `${key}[${index}]`;
}

export function readScalar(value: unknown, key: string, index: number): number {
  const number = parseReading(value);
  if (number === undefined) throw badReading(nameOf(key, index), value);
  return number;
}

function readInput(
  value: unknown,
  key: string,
  width: number,
  index: number,
  inputs: Float64Array,
  place: number,
): void {
  if (width === 1) {
    inputs[place] = readScalar(value, key, index);
  } else if (isList(value) && value.length === width) {
    for (let i = 0; i < width; i++) {
      inputs[place + i] = parseReading(value[i]) ?? readScalar(value[i], nameOf(key, index), i);
    }
  } else if (Number.isNaN(parseReading(value))) {
    inputs.fill(NaN, place, place + width);
  } else {
    throw invalid(nameOf(key, index), value, `a list of ${width} readings`);
  }
}

/** A sample's own noise variance, or NaN. */
export function readNoiseVariance(value: unknown, index: number): number {
  if (value === undefined) return NaN;
  const variance = readScalar(value, 'noiseVariance', index);
  if (variance < LIMITS.smallestVariance) {
    throw invalid(nameOf('noiseVariance', index), value, 'a number above 0');
  }
  return variance;
}

function timeOf(value: unknown): number {
  return typeof value === 'number' ? value : NaN;
}
