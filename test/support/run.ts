import { from, lastValueFrom, toArray } from 'rxjs';

/** What a synchronous operator emits for these inputs. */
export function run(operator, inputs) {
  const outputs = [];
  let failure;
  from(inputs)
    .pipe(operator)
    .subscribe({ next: (output) => outputs.push(output), error: (error) => (failure = error) });
  if (failure) throw failure;
  return outputs;
}

export const last = (operator, inputs) => run(operator, inputs).at(-1);

/** What any operator emits for these inputs, once it has completed. */
export const collect = (operator, inputs) => lastValueFrom(from(inputs).pipe(operator, toArray()));
