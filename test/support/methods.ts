/** Every way to run the filter. The conformance tests hold each of them to the same rules. */
export const METHODS = {
  'endless lms': { method: 'lms' },
  'lms with memory': { method: 'lms', memory: 200 },
  'lms with a horizon': { method: 'lms', horizon: 3000 },
  map: { method: 'map' },
  'map with memory': { method: 'map', memory: 200 },
  'map without outliers': { method: 'map', outlierLimit: 6 },
  'fast-map': { method: 'fast-map' },
  'fast-map with memory': { method: 'fast-map', memory: 200 },
};
