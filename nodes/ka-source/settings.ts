import { sourceSettings } from '../../src/signals/settings';
import { priorReference } from '../common/settings';

export const settings = { ...sourceSettings, ...priorReference };
