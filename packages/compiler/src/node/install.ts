import { realpathSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { createImportHooks, type ImportHooks } from './import-hooks.js';
import { hookRequire } from './require-hooks.js';
import { SourceLoader } from './source-loader.js';

/** What the thread that runs the hooks is told. */
export interface HookSettings {
  readonly entry: string | undefined;
}

/** Makes this process load TypeScript sources through the compiler. */
export function installHooks(): void {
  const loader = new SourceLoader();
  const settings: HookSettings = { entry: findEntry() };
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
