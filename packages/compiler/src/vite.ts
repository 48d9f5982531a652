import { createVitePlugin } from 'unplugin';
import { bundlerPlugin } from './plugins/bundler-plugin.js';
import type { PluginOptions } from './plugins/options.js';

/** The compiler as a plugin for Vite and Vitest. */
function vernal(options?: PluginOptions): { name: string } {
  return createVitePlugin<PluginOptions | undefined, false>(bundlerPlugin)(options) as { name: string };
}

export = vernal;
