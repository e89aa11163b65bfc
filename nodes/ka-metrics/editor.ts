import { registerEditor } from '../common/editor/register';
import { form } from './form';

registerEditor('ka-metrics', form, { label: () => 'metrics' });
