import { replaySettings } from '../../src/logs/settings';
import { replayOnRequest } from '../../src/operators/replay-on-request';
import { defineNode } from '../common/define-node';

export = defineNode('ka-replay', replaySettings, replayOnRequest);
