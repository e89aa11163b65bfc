import { registerEditor } from '../common/editor/register';
import { form } from './form';

registerEditor('ka-replay', form, {
  label: ({ mode }) => (mode === 'samples' ? 'replay log' : 'read log'),
});
