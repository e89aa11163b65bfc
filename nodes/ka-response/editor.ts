import { registerEditor } from '../common/editor/register';
import { form } from './form';

registerEditor('ka-response', form, { label: () => 'response' });
