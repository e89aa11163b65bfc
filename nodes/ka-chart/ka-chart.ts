import { chartSettings } from '../../src/chart/settings';
import { chartMessages } from '../../src/operators/chart-messages';
import { defineNode } from '../common/define-node';

export = defineNode('ka-chart', chartSettings, chartMessages);
