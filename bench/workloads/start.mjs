import { startUp } from '../harness/start-up.mjs';
import { awilix, inversify, midway, tsed } from '../harness/subjects.mjs';

export default startUp({
  name: 'start',
  type: 'module',
  label: 'ES modules',
  targets: { bootstrap: 1.25, core: 1.1 },
  others: [awilix, inversify, tsed, midway],
});
