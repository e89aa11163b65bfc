import { experimentOnRequest } from '../../src/operators/experiment-on-request';
import { defineNode } from '../common/define-node';
import { priorById } from '../common/prior-node';
import { settings } from './settings';

export = defineNode('ka-experiment', settings, (chosen, host) =>
  experimentOnRequest(
    {
      ...chosen,
      prior: priorById(host, chosen.prior),
      truePrior: priorById(host, chosen.truePrior),
    },
    host,
  ),
);
