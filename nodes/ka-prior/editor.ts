import { readPrior } from '../../src/priors/settings';
import { registerEditor } from '../common/editor/register';
import { asText } from '../common/editor/values';
import { addSettlingBox } from './editor/settling';
import { form } from './form';

registerEditor('ka-prior', form, {
  label: ({ kind }) => `${asText(kind) || 'independent'} prior`,
  check: (values) => readPrior(values, ''),
  enliven: addSettlingBox,
});
