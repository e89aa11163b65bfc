import { solveOnRequest } from '../../src/operators/solve-on-request';
import { defineNode } from '../common/define-node';
import { filterPorts } from '../common/ports';
import { priorById } from '../common/prior-node';
import { defaultName, settings } from './settings';

export = defineNode('ka-kaczmarz', settings, (chosen, host) =>
  solveOnRequest(
    { ...chosen, prior: priorById(host, chosen.prior) },
    host,
    filterPorts(host, chosen, defaultName(chosen)),
  ),
);
