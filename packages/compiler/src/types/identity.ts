import { dirname, resolve } from 'node:path';
import { isDeclarationFile, relativePath } from '../project/paths.js';
import type { Project } from '../project/project.js';
import type { Declared } from './symbols.js';

const OUTPUT_FOLDER = /^(?:(?:dist|lib|build|out|types|typings|esm|cjs|commonjs)\/)+(?:src\/)?/;

/**
 * What an interface is known by at run time: its package, its source file there and its name. A package's own code
 * and the code that reads its declarations get the same text.
 */
export function identityOf({ name, scope }: Declared, project: Project): string {
  const owner = project.packageOf(scope.file);
  const mapped = isDeclarationFile(scope.file) ? mappedSourceOf(scope.file, project) : scope.file;
  const file = mapped ?? scope.file;
  const path = owner ? relativePath(owner.directory, file) : file;
  const source = mapped ? path : path.replace(OUTPUT_FOLDER, 'src/');
  return `${owner?.json.name ?? ''}/${source.replace(/(\.d)?\.[cm]?tsx?$/, '')}#${scope.prefix}${name}`;
}

/** The one source that a declaration map names. */
function mappedSourceOf(file: string, project: Project): string | undefined {
  const text = project.read(`${file}.map`);
  try {
    const { sources, sourceRoot = '' } = JSON.parse(text ?? '') as { sources: string[]; sourceRoot?: string };
    return sources.length === 1 ? resolve(dirname(file), sourceRoot, sources[0]!) : undefined;
  } catch {
    return undefined;
  }
}
