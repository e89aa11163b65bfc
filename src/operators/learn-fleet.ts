import { endWith, pipe, type OperatorFunction } from 'rxjs';
import { Fleet } from '../fleet/fleet';
import { fleetSettings, type FleetOptions, type FleetSettings } from '../fleet/settings';
import { readSettings } from '../settings/schema';
import type { Host } from '../streams/host';
import type { Message, MessageOperator } from '../streams/message';
import { unhosted, type ErrorHandler } from './unhosted';
import { withTimer } from './with-timer';

const LOOK_MS = 200;

export function hostFleet(settings: FleetSettings, host: Host): MessageOperator {
  const fleet = new Fleet(settings, host);
  return withTimer(
    (message) => fleet.handle(message),
    LOOK_MS,
    () => fleet.tick(),
  );
}

/**
 * Takes `{topic, payload}` with many devices' results, and emits `{prior}` for a new sibling: now
 * and then, on `{flush: true}`, and when the source completes.
 */
export function learnFleet(
  options: FleetOptions,
  onError: ErrorHandler,
): OperatorFunction<Message, Message> {
  const settings = readSettings(fleetSettings, options);
  return pipe(
    endWith<Message, [Message]>({ flush: true }),
    unhosted((host) => hostFleet(settings, host), onError),
  );
}
