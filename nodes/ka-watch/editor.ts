import { registerEditor } from '../common/editor/register';
import { form } from './form';

registerEditor('ka-watch', form, { label: () => 'watch' });
