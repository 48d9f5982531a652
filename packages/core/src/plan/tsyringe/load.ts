import type * as Tsyringe from 'tsyringe';
import { isBundled } from '../../metadata/bundled.js';

/** The copy of tsyringe that the application has loaded, if any. */
export function loadedTsyringe(): typeof Tsyringe | undefined {
  if (isBundled()) return requireTsyringe();
  const file = Object.keys(require.cache).find((path) => /[\\/]tsyringe[\\/]dist[\\/]cjs[\\/]index\.js$/.test(path));
  return file === undefined ? undefined : (require.cache[file]?.exports as typeof Tsyringe);
}

/** The installed copy of tsyringe, if there is one. Bundlers allow a missing module inside `try`. */
export function requireTsyringe(): typeof Tsyringe | undefined {
  try {
    return require('tsyringe') as typeof Tsyringe;
  } catch {
    return undefined;
  }
}
