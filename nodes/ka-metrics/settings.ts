import { metricsSettings } from '../../src/metrics/settings';
import { storageSettings } from '../common/storage/settings';

export const settings = { ...metricsSettings, ...storageSettings };
