import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type TS from 'typescript';
import { CommandError, CommandLineError } from '../errors.js';
import { findInstalled, findUpwards, realPath } from '../inspect/packages.js';

/** The compiler's API. */
export type Compiler = typeof TS;

/** What a project without a `tsconfig.json` is compiled with. */
const DEFAULTS = { target: 'es2022', module: 'nodenext', experimentalDecorators: true, emitDecoratorMetadata: true };

/** The entry is always an input, and an option that this compiler does not know may belong to a later one. */
const IGNORED_DIAGNOSTICS = [18002, 18003, 5023, 5025];

/** The application's own compiler if it has the compiler API, which TypeScript 7 lacks. Otherwise the command's own. */
export function loadCompiler(entry: string): Compiler {
  const isInstalled = findInstalled('typescript', dirname(entry)) !== undefined;
  const { version } = isInstalled ? (createRequire(entry)('typescript/package.json') as { version: string }) : {};
  return (/^[56]\./.test(version ?? '') ? createRequire(entry)('typescript') : require('typescript')) as Compiler;
}

/** The options and files of the project that the entry belongs to. */
export function readProject(ts: Compiler, entry: string, tsconfig: string | undefined): TS.ParsedCommandLine {
  if (tsconfig !== undefined) {
    if (!ts.sys.fileExists(tsconfig)) throw new CommandLineError(`There is no tsconfig file at ${tsconfig}.`);
    return parse(ts, realPath(tsconfig));
  }
  const nearest = findUpwards('tsconfig.json', dirname(entry));
  if (!nearest) return ts.parseJsonConfigFileContent({ compilerOptions: DEFAULTS }, ts.sys, dirname(entry));

  const project = parse(ts, nearest);
  const hasEntry = ({ fileNames }: TS.ParsedCommandLine): boolean => fileNames.some((file) => resolve(file) === entry);
  if (hasEntry(project)) return project;
  const referenced = (project.projectReferences ?? []).map((each) => parse(ts, ts.resolveProjectReferencePath(each)));
  return referenced.find(hasEntry) ?? project;
}

/** Throws the compiler's diagnostics, if there are any. */
export function throwIfAny(ts: Compiler, diagnostics: readonly TS.Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => process.cwd(), getNewLine: () => '\n' };
  throw new CommandError(ts.formatDiagnostics(diagnostics, host).trimEnd());
}

function parse(ts: Compiler, file: string): TS.ParsedCommandLine {
  const host = {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (problem: TS.Diagnostic) => throwIfAny(ts, [problem]),
  };
  const project = ts.getParsedCommandLineOfConfigFile(file, undefined, host)!;
  const problems = ts
    .getConfigFileParsingDiagnostics(project)
    .filter(({ code }) => !IGNORED_DIAGNOSTICS.includes(code));
  throwIfAny(ts, problems);
  return project;
}
