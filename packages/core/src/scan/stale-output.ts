import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { StartupWarning } from '../support/diagnostics/startup-warnings.js';
import { hasDecoratorLine } from './source/shortcuts.js';

const JAVASCRIPT = /\.[cm]?js$/;
const SOURCE_EXTENSION = /\.[cm]?[jt]sx?$/;
const MAP_COMMENT = '\n//# sourceMappingURL=';

/**
 * Compilers do not delete the output of a source that was removed or renamed, and a scan would go on finding its
 * components. This gives a warning for each such file among `files`, which maps paths to their text. Where the sources
 * were not deployed, it gives none.
 */
export function findStaleOutput(mainFile: string, files: ReadonlyMap<string, string>): StartupWarning[] {
  const compiled = [...files.keys()].filter((file) => JAVASCRIPT.test(file));
  const mainSource = compiled.length > 0 ? findMainSource(mainFile) : undefined;
  if (mainSource === undefined || !areSourcesDeployed(mainSource)) return [];

  // Reading each file's source map would be slow, so that is done only where the expected source is missing.
  const hasSource = createSourceTest();
  const expectedSourceOf = (file: string): string => join(dirname(mainSource), relative(dirname(mainFile), file));
  const isJavaScriptSource = (file: string): boolean =>
    expectedSourceOf(file) !== file && existsSync(expectedSourceOf(file));
  const suspects = compiled.filter((file) => !hasSource(expectedSourceOf(file)));

  return suspects.flatMap((file) => {
    const text = files.get(file)!;
    const mapped = readMappedSource(file, text);
    // Without a source map, only a compiler's helpers tell compiled output from a file that was written by hand.
    const isStale = mapped ? !existsSync(mapped) : hasDecoratorLine(text) && !isJavaScriptSource(file);
    if (!isStale) return [];
    const source = mapped ?? expectedSourceOf(file).replace(/js$/, 'ts');
    return {
      code: 'STALE_OUTPUT',
      message: `The scan loaded ${file}, but its source ${source} no longer exists.`,
      fix: 'Delete the output folder and build again.',
    };
  });
}

/** The main file's own source may be the one that was renamed, so any TypeScript source in its folder counts. */
function areSourcesDeployed(mainSource: string): boolean {
  return existsSync(mainSource) || listTypeScriptFiles(dirname(mainSource)).length > 0;
}

/** By its source map if it has one, and otherwise by the usual layouts: in the same folder, or in `src`. */
function findMainSource(mainFile: string): string | undefined {
  if (!JAVASCRIPT.test(mainFile)) return mainFile;
  const mapped = readMappedSource(mainFile, readOrUndefined(mainFile) ?? '');
  if (mapped) return mapped;
  const source = mainFile.replace(/js$/, 'ts');
  const inSrc = source.replace(/^(.*[\\/])(?:dist|build|out|lib)(?:[\\/]src)?(?=[\\/])/, '$1src');
  return [source, inSrc].find((file) => existsSync(file));
}

/** The file that a file's source map names, if it names exactly one on disk. */
function readMappedSource(file: string, text: string): string | undefined {
  const index = text.lastIndexOf(MAP_COMMENT);
  if (index < 0) return undefined;
  const url = text.slice(index + MAP_COMMENT.length).trim();
  try {
    const mapFile = url.startsWith('data:') ? file : resolve(dirname(file), decodeURIComponent(url));
    const json =
      mapFile === file ? Buffer.from(url.split(',')[1]!, 'base64').toString() : readFileSync(mapFile, 'utf8');
    const { sources, sourceRoot } = JSON.parse(json) as { sources: string[]; sourceRoot?: string };
    const isLocalFile = sources.length === 1 && !sourceRoot?.includes('://') && !sources[0]!.includes('://');
    return isLocalFile ? resolve(dirname(mapFile), sourceRoot ?? '', sources[0]!) : undefined;
  } catch {
    return undefined; // The map was not deployed, or is malformed.
  }
}

/** Gives the test of whether a file has a TypeScript source of its name in the same folder. Each is listed once. */
function createSourceTest(): (file: string) => boolean {
  const stemsByFolder = new Map<string, Set<string>>();
  return (file) => {
    const folder = dirname(file);
    if (!stemsByFolder.has(folder)) {
      const names = listTypeScriptFiles(folder);
      stemsByFolder.set(folder, new Set(names.map((name) => name.replace(SOURCE_EXTENSION, ''))));
    }
    return stemsByFolder.get(folder)!.has(basename(file).replace(SOURCE_EXTENSION, ''));
  };
}

function listTypeScriptFiles(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => /(?<!\.d)\.[cm]?tsx?$/.test(name));
  } catch {
    return [];
  }
}

function readOrUndefined(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
