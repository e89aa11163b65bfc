import { flag, optionalNumber } from '../settings/kinds';
import type { Options, Settings } from '../settings/schema';

export const responseSettings = {
  period: optionalNumber({ above: 0 }),
  sendCurves: flag(true),
};

export type ResponseOptions = Options<typeof responseSettings>;
export type ResponseSettings = Settings<typeof responseSettings>;
