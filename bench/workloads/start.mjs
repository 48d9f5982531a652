import { startUp } from '../harness/start-up.mjs';
import { awilix, inversify, midway, tsed } from '../harness/subjects.mjs';

export default startUp({
  name: 'start',
  type: 'module',
  label: 'ES modules',
  others: [awilix, inversify, tsed, midway],
});
