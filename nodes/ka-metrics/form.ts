import { metricsSettings } from '../../src/metrics/settings';
import { defineForm } from '../common/form';

export const form = defineForm(metricsSettings, [
  {
    name: 'window',
    label: 'Judge the last',
    unit: 'samples',
    placeholder: 'All',
    hint: 'With a window, the poor first predictions drop out of the figures.',
  },
]);
