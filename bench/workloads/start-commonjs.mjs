import { startUp } from '../harness/start-up.mjs';

// Node reads a CommonJS package twice when an ES module imports it, which costs tsyringe more than it costs Vernal.
export default startUp({
  name: 'start-commonjs',
  type: 'commonjs',
  label: 'CommonJS',
  targets: { bootstrap: 1.5, core: 1.15 },
  others: [],
});
