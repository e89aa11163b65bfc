import { alignSettings } from '../../src/align/settings';
import { storageSettings } from '../common/storage/settings';

export const settings = { ...alignSettings, ...storageSettings };
