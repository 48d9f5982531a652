import { readFileSync } from 'node:fs';
import { ScanError } from '../definitions/errors/scan-errors.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { messageOf } from '../support/errors/vernal-error.js';
import { classifyFile, type FileKind } from './source/file-kind.js';
import { hasDecoratorLine, mayDeclareClass, possibleClassFactories } from './source/shortcuts.js';

const COMPONENT_DECORATOR = /^(Component|Service|Repository|Configuration|Runner)$/;

const REASONS: Partial<Record<FileKind['kind'], string>> = {
  'entry file': 'starts an application',
  worker: 'is the main file of a worker',
  script: 'is a script',
};

/**
 * Reads files, and gives the text of those that a scan should load, by path. A file that must not run but may declare
 * a component gets a warning.
 */
export function selectFiles(paths: readonly string[], warnings: StartupWarnings | undefined): Map<string, string> {
  const sources = new Map(paths.map((path) => [path, read(path)]));
  const isComponentFactory = createFactoryTest([...sources.values()]);
  const selected = new Map<string, string>();
  for (const [path, source] of sources) {
    const createsComponent = !mayDeclareClass(source) && possibleClassFactories(source).some(isComponentFactory);
    const { kind, mayHaveComponents } = classifyFile(source, path, createsComponent);
    if (kind === 'module') selected.set(path, source);
    else if (mayHaveComponents) {
      warnings?.add({
        code: 'UNSCANNED_PROGRAM',
        message: `The scan did not load a file that ${REASONS[kind]}, so no class in it is a bean.`,
        fix: 'Move its components to a file of their own, or list the file in scan.exclude.',
        position: { file: path, line: 1, column: 1 },
      });
    }
  }
  return selected;
}

/** Gives the test of whether a function is a component decorator, or is declared in a file that uses decorators. */
function createFactoryTest(sources: readonly string[]): (name: string) => boolean {
  const results = new Map<string, boolean>();
  return (name) => {
    if (!results.has(name)) {
      const declares = (source: string): boolean =>
        [`function ${name}(`, `function ${name}<`, `const ${name} = `].some((text) => source.includes(text));
      const isFactory = sources.some((source) => source.includes(name) && declares(source) && hasDecoratorLine(source));
      results.set(name, isFactory || COMPONENT_DECORATOR.test(name));
    }
    return results.get(name)!;
  };
}

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (cause) {
    throw new ScanError(path, messageOf(cause), { cause });
  }
}
