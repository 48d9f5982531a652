import { UsageError } from '@vernal/core';
import type { ApplicationIndex, BootstrapOptions } from '../api/options.js';

/** The generated index, if that is what the `modules` option holds. */
export function indexIn(modules: BootstrapOptions['modules']): ApplicationIndex | undefined {
  if (!modules || !('vernalIndex' in modules)) return undefined;
  if (modules.vernalIndex === 1) return modules as ApplicationIndex;
  throw new UsageError('The index in the modules option was written by a later Vernal. Run `vernal index` again.');
}
