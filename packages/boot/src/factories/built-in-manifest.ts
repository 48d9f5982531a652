import type { FactoriesManifest } from './manifest.js';

/**
 * The manifest in boot's own `package.json`. Its modules are required by package name, which a bundler can follow and
 * which keeps this folder from importing the layers above it.
 */
export function builtInManifest(): FactoriesManifest {
  const { name, vernal } = require('../../package.json') as {
    name: string;
    vernal: Pick<FactoriesManifest, 'factories'>;
  };
  const modules = {
    './dist/internal.js': (): unknown => require('@vernal/boot/internal'),
    './dist/failure.js': (): unknown => require('@vernal/boot/internal/failure'),
  };
  return { name, factories: vernal.factories, modules };
}
