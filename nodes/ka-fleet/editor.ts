import { registerEditor } from '../common/editor/register';
import { form } from './form';

registerEditor('ka-fleet', form, { label: () => 'fleet prior' });
