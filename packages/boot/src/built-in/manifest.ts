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
  const modules = { './dist/internal.js': factories, './dist/failure.js': loadFailureModule };
  return { name, factories: vernal.factories, modules };
}

/** The code that explains failures. It is required by the package's name, which keeps it out of boot's main bundle. */
export function loadFailureModule(): typeof import('../failure.js') {
  return require('@vernal/boot/internal/failure') as typeof import('../failure.js');
}
