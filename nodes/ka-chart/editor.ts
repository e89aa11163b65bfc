import { registerEditor } from '../common/editor/register';
import { asText } from '../common/editor/values';
import { form } from './form';

registerEditor('ka-chart', form, {
  label: ({ view }) => (view && view !== 'auto' ? `chart ${asText(view)}` : 'chart'),
});
