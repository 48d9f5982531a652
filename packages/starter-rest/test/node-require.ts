import { runInThisContext } from 'node:vm';

/** Node's own `require`. Unlike Jest's, it loads ES modules, and what it loads runs outside the slow sandbox. */
export const nodeRequire = (runInThisContext('process') as NodeJS.Process)
  .getBuiltinModule('node:module')
  .createRequire(__filename);
