import { PART_LENGTH } from '../../core/input/long-lists';
import type { Work } from '../../core/maths/work';
import { timeOrder } from '../../core/time/time-order';
import { CLOCKS, type Reading } from './reading';

const NUMBERS_A_READING = 5;

/** Readings as numbers, in short parts. As objects, millions would stall the garbage collector. */
export class ReadingList {
  length = 0;
  private readonly parts: { readonly devices: string[]; readonly numbers: number[] }[] = [];
  private order?: Uint32Array;

  push({ device, time, value, channel, clock, isState }: Reading): void {
    const index = Math.floor(this.length++ / PART_LENGTH);
    const { devices, numbers } = (this.parts[index] ??= { devices: [], numbers: [] });
    devices.push(device);
    numbers.push(time, value, channel, CLOCKS.indexOf(clock), Number(isState));
  }

  at(index: number): Reading {
    const place = this.order?.[index] ?? index;
    const { devices, numbers } = this.parts[Math.floor(place / PART_LENGTH)];
    const first = NUMBERS_A_READING * (place % PART_LENGTH);
    return {
      device: devices[place % PART_LENGTH],
      time: numbers[first],
      value: numbers[first + 1],
      channel: numbers[first + 2] | 0,
      clock: CLOCKS[numbers[first + 3]],
      isState: numbers[first + 4] === 1,
    };
  }

  /** Once, after the last reading. */
  *sortByTime(): Work<void> {
    const timeAt = (place: number): number =>
      this.parts[Math.floor(place / PART_LENGTH)].numbers[
        NUMBERS_A_READING * (place % PART_LENGTH)
      ];
    this.order = yield* timeOrder(this.length, timeAt);
  }
}
