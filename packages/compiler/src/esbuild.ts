import { createEsbuildPlugin } from 'unplugin';
import { bundlerPlugin } from './plugins/bundler-plugin.js';
import type { PluginOptions } from './plugins/options.js';

/** The compiler as a plugin for esbuild. */
function vernal(options?: PluginOptions): { name: string; setup(build: unknown): void | Promise<void> } {
  return createEsbuildPlugin<PluginOptions | undefined, false>(bundlerPlugin)(options);
}

export = vernal;
