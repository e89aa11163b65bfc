import { kaLms } from '../../src/operators/ka-lms';
import { hostPerTopic } from '../../src/operators/per-topic';
import { defineNode } from '../common/define-node';
import { filterPorts } from '../common/ports';
import { priorById } from '../common/prior-node';
import { defaultName, settings } from './settings';

export = defineNode('ka-lms', settings, (chosen, host) => {
  const filter = kaLms({ ...chosen, prior: priorById(host, chosen.prior) });
  return hostPerTopic(filter, host, filterPorts(host, chosen, defaultName(chosen)));
});
