import { hostResponse } from '../../src/operators/model-response';
import { responseSettings } from '../../src/response/settings';
import { defineNode } from '../common/define-node';

export = defineNode('ka-response', responseSettings, hostResponse);
