import { map, type OperatorFunction } from 'rxjs';
import { brief } from '../maths/brief';
import { finishNow, type Work } from '../maths/work';
import { isResult, readResult, type Result } from '../model/result';
import { describeResponse, type ModelResponse } from '../response/describe';
import {
  responseSettings,
  type ResponseOptions,
  type ResponseSettings,
} from '../response/settings';
import { readSetting, readSettings } from '../settings/schema';
import type { Host, Status } from '../streams/host';
import { isSet, type Message, type MessageOperator } from '../streams/message';
import { isSnapshot } from '../streams/snapshot';
import { inOrder } from './in-order';

/** Emits, for each result, its model's gain, dead time, time constant and responses. */
export function modelResponse(
  options: ResponseOptions = {},
): OperatorFunction<Result, ModelResponse> {
  const settings = readSettings(responseSettings, options);
  return map((result) => finishNow(describeResponse(readResult(result), settings)));
}

export function hostResponse(settings: ResponseSettings, host: Host): MessageOperator {
  function* handle(message: Message): Work<Message[]> {
    if (isSnapshot(message.payload) || (isSet(message.reset) && !isResult(message.payload)))
      return [];
    const period =
      settings.period ?? readSetting(responseSettings.period, message.period, 'period');
    const response = yield* describeResponse(readResult(message.payload), { ...settings, period });
    const status = statusOf(response);
    host.report(() => status);
    message.payload = response;
    return [message];
  }

  host.report(() => ({ tone: 'waiting', text: 'waiting for a result' }));
  return inOrder(handle);
}

function statusOf({ warnings, gain, timeConstant, unit }: ModelResponse): Status {
  if (warnings.length > 0) return { tone: 'warning', text: warnings[0] };
  const time =
    timeConstant === null
      ? ''
      : `, time constant ${brief(timeConstant)} ${unit === 'seconds' ? 's' : unit}`;
  return { tone: 'ok', text: `gain ${brief(gain ?? 0)}${time}` };
}
