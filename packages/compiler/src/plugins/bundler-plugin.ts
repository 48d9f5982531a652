import { isAbsolute, join, normalize, resolve } from 'node:path';
import type { UnpluginOptions } from 'unplugin';
import { Compiler } from '../compile/compiler.js';
import { installedFor, isVernalPackage } from '../project/installed-packages.js';
import { isInstalled, isRelative, isSourceFile } from '../project/paths.js';
import { filesIn, Project } from '../project/project.js';
import type { PluginOptions } from './options.js';

/** The plugin that unplugin adapts to each bundler. */
export function bundlerPlugin(options: PluginOptions = {}): UnpluginOptions {
  const tsconfig = options.tsconfig && resolve(options.tsconfig);
  let lendsImport = false;
  return {
    name: 'vernal',
    enforce: 'pre',
    transform: {
      filter: { id: /\.([cm]?ts|tsx)$/ },
      handler(text, id) {
        if (!isAbsolute(id) || !isSourceFile(id)) return undefined;
        const { code, map, inputs } = new Compiler(tsconfig).compile(text, {
          file: normalize(id),
          format: 'module',
          lendsImport,
        });
        // The result changes with the files that declare its types, although it does not import them.
        for (const file of filesIn(inputs)) if (!isInstalled(file) && isSourceFile(file)) this.addWatchFile(file);
        return { code, map };
      },
    },
    esbuild: { loader: 'js' },
    vite: {
      config: ({ root = '.' }) =>
        ({ test: { server: { deps: { external: linkedVernalCode(resolve(root)) } } } }) as object,
      configResolved({ command }) {
        lendsImport = command === 'serve';
      },
      // Vite does not read `paths`.
      resolveId(specifier, importer) {
        if (!importer || !isAbsolute(importer) || !isSourceFile(importer) || isRelative(specifier)) return undefined;
        const project = new Project(tsconfig);
        if (project.tsconfigs.of(importer).aliasesOf(specifier).length === 0) return undefined;
        const file = project.resolve('code', specifier, importer, 'module');
        return file && !isInstalled(file) ? file.replaceAll('\\', '/') : undefined;
      },
    },
  };
}

/**
 * Patterns for the JavaScript of Vernal's packages and of starters that are linked, as in a workspace. Vitest would load
 * its own copy of those, beside the one that Vernal loads through their manifests.
 */
function linkedVernalCode(root: string): RegExp[] {
  const project = new Project();
  const application = project.packageOf(join(root, 'package.json'), () => true);
  if (!application) return [];
  const names = Object.keys({ ...application.json.dependencies, ...application.json.devDependencies });
  return [...installedFor(application, names, project).values()]
    .filter((each) => isVernalPackage(each) && !isInstalled(each.directory))
    .map(({ directory }) => directory.replaceAll('\\', '/').replace(/[^\w/]/g, '\\$&'))
    .map((directory) => new RegExp(`^${directory}/.*\\.[cm]?js$`));
}
