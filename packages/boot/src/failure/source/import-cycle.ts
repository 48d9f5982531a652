import { candidateFilesOf, chain, findImports, shortestPath } from '@vernal/core/internal';
import { declaresClass } from './declarations.js';
import type { SourceLocationFormatter } from './location-formatter.js';

/** A cycle of imports, as a report shows it. */
export interface ImportCycle {
  /** The line that lists its files. */
  readonly location: string;
  /** How to remove it, if an import of a file that only re-exports others closes it. */
  readonly barrelAction: string | undefined;
}

/**
 * The shortest cycle of imports through a file that was run. If `className` is given, the cycle also passes through the
 * file that declares that class, because a shorter one may be harmless.
 */
export function findImportCycle(
  file: string,
  className: string | undefined,
  formatter: SourceLocationFormatter,
): ImportCycle | undefined {
  const { files } = formatter;
  const importsOf = (importer: string): string[] =>
    findImports(files.tokens(importer))
      .filter(({ kind, isTypeOnly }) => kind !== 'dynamic' && !isTypeOnly)
      .flatMap(({ specifier }) => candidateFilesOf(specifier, importer).find((it) => files.exists(it)) ?? []);
  const isDeclaringFile = (each: string): boolean => each !== file && declaresClass(files.tokens(each), className!);
  const findPathBack = (from: string): string[] | undefined => shortestPath(from, importsOf, (each) => each === file);

  const outward = className === undefined ? undefined : shortestPath(file, importsOf, isDeclaringFile);
  const back = outward && findPathBack(outward.at(-1)!);
  const cycle = back ? [...outward, ...back.slice(1)] : findPathBack(file);
  if (!cycle) return undefined;

  const [importer, barrel] = (back ?? []).map((each) => formatter.formatOriginal(each));
  const isBarrel = back !== undefined && back.length > 2 && outward!.includes(back[1]!);
  return {
    location: `import cycle: ${chain(cycle.map((each) => formatter.formatOriginal(each)))}`,
    barrelAction: isBarrel
      ? `Break the cycle: in ${importer}, import from the files that declare what it needs, not from ${barrel}.`
      : undefined,
  };
}

/** How to remove an import cycle that leaves a class undefined while a file loads. */
export function importCycleAction(cycle: ImportCycle | undefined, className = 'TheClass'): string {
  return (
    cycle?.barrelAction ??
    'Break the cycle: move what the files share into a third one.\nIf the classes do need each other, write ' +
      `@Inject(lazy(() => ${className})) and give it the type Readonly<${className}>.`
  );
}
