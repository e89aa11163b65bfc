import { watchSettings } from '../../src/watch/settings';
import { storageSettings } from '../common/storage/settings';

export const settings = { ...watchSettings, ...storageSettings };
