import type { Project } from '../project/project.js';
import type { Discovery } from './discovery.js';
import type { Layout } from './layout.js';

const quote = JSON.stringify;

/** The module that runs first in a build. It tells `@vernal/core` what scanning and discovery found. */
export function renderIndex({ bootFile, scans, manifests }: Discovery, layout: Layout, project: Project): string {
  const loaderOf = (file: string): string =>
    `() => ${project.formatOf(file) === 'module' ? 'import' : 'require'}(${quote(file)})`;

  const scanEntries = scans.map(({ name, file, files }) => {
    const entries = files.map(
      ({ path, isMain }) => `{ path: ${quote(layout.pathOf(path))}${isMain ? '' : `, load: ${loaderOf(path)}`} }`,
    );
    return `${quote(`${layout.pathOf(file)}#${name}`)}: [\n${entries.join(',\n')}]`;
  });
  const manifestEntries = manifests.map(({ name, factories, files }) => {
    const modules = Object.entries(files).map(([path, file]) => `${quote(path)}: ${loaderOf(file)}`);
    return `{ name: ${quote(name)}, factories: ${quote(factories)}, modules: { ${modules.join(', ')} } }`;
  });
  return `globalThis[Symbol.for("vernal.build.1")] = {
    scans: { ${scanEntries.join(',\n')} },
    manifests: [${manifestEntries.join(',\n')}],
    packages: __vernalPackages,
    bundleFile: __vernal.bundleFile,
    cachedName: __vernal.cachedName,
  };
  __vernal.prepare?.(require(${quote(bootFile)}));`;
}
