import { defer, mergeMap, type OperatorFunction } from 'rxjs';
import { readSettings } from '../settings/schema';
import { checkPlantSettings, plantSettings, type PlantOptions } from '../signals/settings';
import { Simulation, type SimulatedMessage } from '../signals/simulation';

/**
 * Emits a message from each simulated device for every tick that comes in.
 *
 * @example interval(100).pipe(simulatePlant({ snr: 10 }), map(({ payload }) => payload), kaLms())
 */
export function simulatePlant(
  options: PlantOptions = {},
): OperatorFunction<unknown, SimulatedMessage> {
  const settings = readSettings(plantSettings, options);
  checkPlantSettings(settings);
  return (ticks) =>
    defer(() => {
      const simulation = new Simulation(settings);
      return ticks.pipe(mergeMap(() => simulation.tick()));
    });
}
