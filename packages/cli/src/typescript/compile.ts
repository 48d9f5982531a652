import { dirname } from 'node:path';
import type TS from 'typescript';
import { type ModuleFormat, moduleFormatOf, realPath } from '../inspect/packages.js';
import type { CompiledSource, Sources } from '../probe/protocol.js';
import { isTypeScript } from './extensions.js';
import { type Compiler, loadCompiler, readProject, throwIfAny } from './project.js';

/** One JavaScript text with its source map for each file, as if it had that file's path. */
const IN_MEMORY: TS.CompilerOptions = {
  ...{ noEmit: false, noEmitOnError: false, emitDeclarationOnly: false, suppressOutputPathCheck: true },
  ...{ declaration: false, declarationMap: false, composite: false, incremental: false },
  ...{ outDir: undefined, outFile: undefined, rootDir: undefined },
  ...{ sourceMap: false, inlineSourceMap: true, sourceRoot: undefined, mapRoot: undefined },
};

/**
 * Compiles the entry's project in memory. It takes the whole program and not a file at a time, because only the type
 * checker can tell an imported class from an interface, and so emit the types that the real build does.
 */
export function compile(entry: string, tsconfig: string | undefined): Sources {
  const ts = loadCompiler(entry);
  const project = readProject(ts, entry, tsconfig);
  const options = { ...project.options, ...IN_MEMORY, module: moduleKindFor(ts, entry, project.options) };
  // Scanning loads what lies beside the entry, whether or not the project lists it.
  const beside = ts.sys.readDirectory(dirname(entry), ['.ts', '.tsx', '.mts', '.cts'], ['**/node_modules']);
  const roots = [...new Set([entry, ...project.fileNames, ...beside])];

  let program = ts.createProgram(roots, options);
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile && isTypeScript(file.fileName));
  // A workspace package that is imported as TypeScript is emitted only if it is a root.
  const linked = files.filter((file) => program.isSourceFileFromExternalLibrary(file)).map((file) => file.fileName);
  if (linked.length > 0) program = ts.createProgram([...roots, ...linked], options, undefined, program);

  const cache = ts.createModuleResolutionCache(process.cwd(), String, options);
  return Object.fromEntries(
    files.map(({ fileName }) => [realPath(fileName), emit(ts, program, program.getSourceFile(fileName)!, cache)]),
  );
}

function emit(ts: Compiler, program: TS.Program, file: TS.SourceFile, cache: TS.ModuleResolutionCache): CompiledSource {
  throwIfAny(ts, program.getSyntacticDiagnostics(file));
  const options = program.getCompilerOptions();
  let code = '';
  program.emit(file, (_, text) => (code = text));
  const imports = ts.preProcessFile(code, true, true).importedFiles.flatMap(({ fileName: specifier }) => {
    const { resolvedModule } = ts.resolveModuleName(specifier, file.fileName, options, ts.sys, cache);
    const target = resolvedModule && program.getSourceFile(resolvedModule.resolvedFileName);
    const isCompiled = target && !target.isDeclarationFile && isTypeScript(target.fileName);
    return isCompiled ? [[specifier, realPath(target.fileName)] as const] : [];
  });
  return { code, format: formatOf(ts, file, options.module!), imports: Object.fromEntries(imports) };
}

/** With `node16` or `nodenext` each file has its own format. Otherwise the package's `type` decides, as after bundling. */
function moduleKindFor(ts: Compiler, entry: string, { module }: TS.CompilerOptions): TS.ModuleKind {
  if (module !== undefined && followsNode(ts, module)) return module;
  const stated = moduleFormatOf(entry) ?? (module !== undefined && module >= ts.ModuleKind.ES2015 ? 'module' : '');
  return stated === 'module' ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
}

function formatOf(ts: Compiler, file: TS.SourceFile, kind: TS.ModuleKind): ModuleFormat {
  const isPerFile = followsNode(ts, kind) || /\.[cm]ts$/.test(file.fileName);
  return (isPerFile ? file.impliedNodeFormat : kind) === ts.ModuleKind.ESNext ? 'module' : 'commonjs';
}

function followsNode(ts: Compiler, kind: TS.ModuleKind): boolean {
  return kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext;
}
