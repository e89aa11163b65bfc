import { from } from 'rxjs';

/** What a synchronous operator emits for these inputs. */
export function run(operator, inputs) {
  const outputs = [];
  let failure;
  from(inputs).pipe(operator).subscribe({ next: (output) => outputs.push(output), error: (error) => (failure = error) });
  if (failure) throw failure;
  return outputs;
}

export const last = (operator, inputs) => run(operator, inputs).at(-1);
