import { storageSection } from '../common/fields';
import { defineForm } from '../common/form';
import { settings } from './settings';

export const form = defineForm(settings, [
  {
    name: 'window',
    label: 'Judge the last',
    unit: 'samples',
    placeholder: 'All',
    hint: 'With a window, the poor first predictions drop out of the figures.',
  },
  storageSection,
]);
