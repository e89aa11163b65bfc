/** Where and how a stateful node keeps its state. Spread into that node's settings. */
export const storageSettings = {};
