import { invalid } from '../../core/input/errors';
import { partToRead } from '../../core/input/long-lists';
import { LARGEST_READING } from '../../core/input/reading';
import { isList, type Fields } from '../../core/input/shapes';
import { addPowers, readInput, readNoiseVariance, timeOf, type Field } from './sample-fields';
import type { Block, SampleChunk } from './sample-chunk';

type Column = ArrayLike<unknown> | undefined;

/** A block given as `{x: [...], y: [...]}`. */
export class ColumnBlock implements Block {
  /** The signals', then the target's. */
  private readonly columns: Column[];
  private readonly noises: Column;
  private readonly sharedNoise: number;
  private readonly times: Column;

  constructor(
    readonly example: Fields,
    private readonly fields: Field[],
    readonly length: number,
  ) {
    const column = (key: string, value: unknown): Column => {
      if (value === undefined || value === null) return undefined;
      if (isList(value) && value.length === length) return value;
      throw invalid(key, value, `a list of ${length}, like the others`);
    };
    const { noiseVariance, time } = example;
    this.columns = fields.map(({ key, pick }) => column(key, pick(example)));
    this.noises = isList(noiseVariance) ? column('noiseVariance', noiseVariance) : undefined;
    this.sharedNoise = this.noises ? NaN : readNoiseVariance(noiseVariance, -1);
    this.times = isList(time) && time.length === length ? time : undefined;
  }

  read(start: number, length: number, chunk: SampleChunk): void {
    const { noises, times } = this;
    let place = 0;
    chunk.mayBeIrregular = noises !== undefined || this.sharedNoise > 0;
    this.fields.forEach((field, f) => {
      const [column, isTarget] = [this.columns[f], f === this.fields.length - 1];
      const isComplete = isTarget
        ? readColumn(column, field, start, length, chunk.targets, 0, 1)
        : readColumn(column, field, start, length, chunk.inputs, place, chunk.inputCount);
      chunk.mayBeIrregular ||= !isComplete;
      for (let i = 0; field.degree > 1 && i < length; i++)
        addPowers(field, start + i, chunk.inputs, place + i * chunk.inputCount);
      place += field.width * field.degree;
    });
    chunk.noiseVariances.fill(this.sharedNoise, 0, length);
    chunk.times.fill(NaN, 0, length);
    chunk.afterGaps.fill(0, 0, length);
    chunk.mayHaveTimes = times !== undefined;
    if (noises) {
      const [part, first] = partToRead(noises, start, start + length);
      for (let i = 0; i < length; i++)
        chunk.noiseVariances[i] = readNoiseVariance(part[first + i], start + i);
    }
    if (times) {
      const [part, first] = partToRead(times, start, start + length);
      for (let i = 0; i < length; i++) chunk.times[i] = timeOf(part[first + i]);
    }
  }
}

/** True if it has met only plain numbers, so that none is missing. */
function readColumn(
  whole: Column,
  { key, width }: Field,
  start: number,
  length: number,
  out: Float64Array,
  place: number,
  stride: number,
): boolean {
  const [column, first] = partToRead(whole ?? [], start, start + length);
  let i = 0;
  // Apart, so that the engine compiles each loop for one kind of array.
  if (width === 1 && column instanceof Float64Array) {
    for (; i < length && Math.abs(column[first + i]) <= LARGEST_READING; i++)
      out[place + i * stride] = column[first + i];
  } else if (width === 1 && Array.isArray(column)) {
    for (; i < length; i++) {
      const value: unknown = column[first + i];
      if (typeof value !== 'number' || !(Math.abs(value) <= LARGEST_READING)) break;
      out[place + i * stride] = value;
    }
  }
  const isComplete = i === length;
  for (; i < length; i++)
    readInput(column[first + i], key, width, start + i, out, place + i * stride);
  return isComplete;
}
