import { fleetSettings } from '../../src/fleet/settings';
import { storageSettings } from '../common/storage/settings';

export const settings = { ...fleetSettings, ...storageSettings };
