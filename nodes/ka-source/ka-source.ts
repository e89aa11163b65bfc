import { controlledSource } from '../../src/operators/controlled-source';
import { defineNode } from '../common/define-node';
import { priorById } from '../common/prior-node';
import { settings } from './settings';

export = defineNode('ka-source', settings, (chosen, host) =>
  controlledSource({ ...chosen, prior: priorById(host, chosen.prior) }, host),
);
