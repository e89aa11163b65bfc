/** Set by `npm run accuracy`, which prints the figures that the docs quote. */
export const isReporting = process.env.npm_lifecycle_event === 'accuracy';

/** Passes a measured figure through, and prints it when reporting. */
export function report(name, figure) {
  const brief = [figure].flat().map((value) => Number(value.toPrecision(4)));
  if (isReporting) console.log(`${name}: ${brief.join(', ')}`);
  return figure;
}
