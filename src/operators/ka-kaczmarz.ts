import { concatMap, type OperatorFunction } from 'rxjs';
import type { MatrixProblem } from '../batch/problem';
import { solverSettings, type SolverOptions } from '../batch/settings';
import type { Solution } from '../batch/solution';
import { solve } from '../batch/solve';
import type { SampleOrBlock } from '../model/samples';
import { readSettings } from '../settings/schema';
import { inSlices } from '../streams/in-slices';

/**
 * Solves each whole problem, `{H, y}` or a block of samples, by KA-Kaczmarz or in closed form. A
 * long solve shares the event loop, and unsubscribing cancels it.
 */
export function kaKaczmarz(
  options: SolverOptions = {},
): OperatorFunction<MatrixProblem | SampleOrBlock, Solution> {
  const settings = readSettings(solverSettings, options);
  return concatMap((problem) => inSlices(solve(problem, settings)));
}
