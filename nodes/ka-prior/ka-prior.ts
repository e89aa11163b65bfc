import type { NodeAPI, NodeDef } from 'node-red';
import { asError } from '../../src/input/errors';
import { readPrior } from '../../src/priors/settings';
import type { PriorNode } from '../common/prior-node';

export = (RED: NodeAPI): void => {
  RED.nodes.registerType('ka-prior', function (this: PriorNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.prior = readPrior(config, '');
    } catch (error) {
      this.prior = asError(error);
      this.error(this.prior.message);
    }
  });
};
