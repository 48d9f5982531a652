import type { FactoriesManifest } from '../factories/manifest.js';
import * as factories from './factories.js';

/**
 * Boot's own parts, as its `package.json` lists them. The entries are resolved against modules that a bundler can
 * follow, so they need neither that file nor `node_modules` when the application runs.
 */
export function builtInManifest(): FactoriesManifest {
  const { name, vernal } = require('../../package.json') as {
    name: string;
    vernal: Pick<FactoriesManifest, 'factories'>;
  };
  return { name, factories: vernal.factories, modules: { './dist/internal.js': factories } };
}
