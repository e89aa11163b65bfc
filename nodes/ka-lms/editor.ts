import { checkFilterSettings } from '../../src/filter/settings';
import { readSettings } from '../../src/settings/schema';
import { chosenPrior } from '../common/editor/chosen-prior';
import { registerEditor } from '../common/editor/register';
import { form } from './form';
import { defaultName, settings } from './settings';

registerEditor('ka-lms', form, {
  label: defaultName,
  check: (values) =>
    checkFilterSettings({ ...readSettings(settings, values), prior: chosenPrior(values.prior) }),
});
