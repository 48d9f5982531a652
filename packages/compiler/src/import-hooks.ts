// Node.js 20 runs the hooks of `import` on a thread of their own, which loads this file.
import { createImportHooks, type ImportHooks } from './node/import-hooks.js';
import type { HookSettings } from './node/install.js';
import { SourceLoader } from './node/source-loader.js';
import { warmUp } from './compile/warm-up.js';

let hooks: ImportHooks;

/** Takes the settings from the main thread. */
export function initialize({ entry, reportTo, warmsUp }: HookSettings): void {
  if (warmsUp) warmUp();
  hooks = createImportHooks(new SourceLoader(reportTo), entry);
}

/** Finds TypeScript files. */
export const resolve: ImportHooks['resolve'] = (...args) => hooks.resolve(...args);

/** Compiles them. */
export const load: ImportHooks['load'] = (...args) => hooks.load(...args);
