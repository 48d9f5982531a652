import { realpathSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { createImportHooks, type ImportHooks } from './import-hooks.js';
import { hookRequire } from './require-hooks.js';
import { SourceLoader } from './source-loader.js';
import { warmUp } from '../compile/warm-up.js';

/** What the thread that runs the hooks is told. */
export interface HookSettings {
  /** The real path of the process's main file. */
  readonly entry?: string | undefined;
  /** A descriptor to which the path of each loaded file is written. */
  readonly reportTo?: number;
  /** Loads the compiler's libraries at once, in a process that has time to spare. */
  readonly warmsUp?: boolean;
}

/** Makes this process load TypeScript sources through the compiler. */
export function installHooks(options: HookSettings = {}): void {
  const settings = { ...options, entry: findEntry() };
  const loader = new SourceLoader(settings.reportTo);
  if (settings.warmsUp) warmUp();
  process.setSourceMapsEnabled(true);
  hookRequire(loader);
  // `register` runs the hooks on another thread, and is deprecated where `registerHooks` exists.
  const { registerHooks } = Module as { registerHooks?: (hooks: ImportHooks) => void };
  if (registerHooks) registerHooks(createImportHooks(loader, settings.entry));
  else Module.register(pathToFileURL(require.resolve('#import-hooks')), { data: settings });
}

function findEntry(): string | undefined {
  try {
    return realpathSync(process.argv[1]!);
  } catch {
    return undefined;
  }
}
