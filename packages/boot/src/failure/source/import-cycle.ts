import { dirname, resolve } from 'node:path';
import { chain, shortestPath } from '@vernal/core/internal';
import type { SourceLocationFormatter } from './location-formatter.js';

const IMPORT = /\b(?:from|import|require\()\s*["'](\.\.?\/[^"'\n]*)["']/g;
const TYPE_IMPORT = /\b(?:import|export)\s+type\b[^;"']*["'][^"'\n]*["']/g;

/** The shortest cycle of imports through a file that ran, as a line of a report. */
export function importCycleThrough(file: string, places: SourceLocationFormatter): string | undefined {
  const importsOf = (importer: string): string[] => {
    const code = (places.files.text(importer) ?? '').replace(TYPE_IMPORT, '');
    return [...code.matchAll(IMPORT)].flatMap(([, specifier]) => {
      const path = resolve(dirname(importer), specifier!);
      const stems = [path, resolve(path, 'index')];
      const spellings = [path, path.replace(/js(x?)$/, 'ts$1'), ...stems.flatMap((it) => [`${it}.js`, `${it}.ts`])];
      return spellings.find((each) => places.files.text(each) !== undefined) ?? [];
    });
  };
  const cycle = shortestPath(file, importsOf, (each) => each === file);
  return cycle && `import cycle: ${chain(cycle.map((each) => places.describe(each)))}`;
}

/** How to get rid of an import cycle that keeps a class from being there in time. */
export function importCycleAction(className = 'TheClass'): string {
  return (
    'Break the cycle: move what the files share into a third one.\nIf the classes do need each other, write ' +
    `@Inject(lazy(() => ${className})) and give it the type Readonly<${className}>.`
  );
}
