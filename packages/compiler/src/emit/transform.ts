import type MagicString from 'magic-string';
import { errorAt } from '../project/compile-error.js';
import type { Project } from '../project/project.js';
import { parse, type ParsedFile } from '../types/parse.js';
import { pathOf } from '../types/scope.js';
import { Symbols } from '../types/symbols.js';
import { TypeReader } from '../types/type-reader.js';
import { ClassRecord } from './class-record.js';
import { DesignTypes } from './design-types.js';
import { lower, type LowerOptions, type Output } from './lower.js';
import { References } from './references.js';
import { survey, type Survey } from './survey.js';
import { markTypeExports } from './type-exports.js';

/** How one file is compiled. */
export interface TransformOptions extends LowerOptions {
  /** Gives each decorated class a way to load files, for a runner that compiles only what such code imports. */
  readonly lendsImport?: boolean | undefined;
  /** The file's path in its project, for a bundle, where no stack trace can tell it. */
  readonly sourcePath?: string | undefined;
}

/** A text that is edited in place, and can then give a source map. */
export function editable(text: string): MagicString {
  const { default: Editable } = require('magic-string') as { default: typeof MagicString };
  return new Editable(text);
}

/** Compiles one TypeScript file to JavaScript whose classes carry their types. */
export function transform(text: string, options: TransformOptions, project: Project): Output {
  const { file, format } = options;
  const { emit } = project.tsconfigs.of(file);
  const parsed = parse(file, text);
  const found = survey(parsed);
  const code = editable(text);
  if (format === 'commonjs') refuseModuleOnlySyntax(parsed, found);

  const design = new DesignTypes(code, emit.strictNullChecks, found.usedNames);
  if (emit.decoratorMetadata)
    for (const each of found.classes) design.rewrite(each, new TypeReader(project, each.scope));

  const isKept = (name: string): boolean => emit.verbatimModuleSyntax || found.usedNames.has(name);
  const references = new References(project, parsed.scope, format, isKept);
  for (const each of found.classes) {
    const record = new ClassRecord(each, new TypeReader(project, each.scope), references);
    code.appendLeft(each.node.body.start + 1, record.write(extraFieldsOf(options)));
  }
  fillTokenCalls(found, code, references, project);
  if (!emit.verbatimModuleSyntax) markTypeExports(parsed, code, new Symbols(project, 'value'));

  const first = parsed.program.body.find((node) => !('directive' in node && node.directive));
  if (first) code.prependLeft(startOf(first), [...references.imports, design.declaration].join(''));
  const map = code.generateMap({ source: file, includeContent: true, hires: 'boundary' }).toString();
  return lower({ code: code.toString(), map }, options, emit);
}

function extraFieldsOf({ lendsImport, sourcePath }: TransformOptions): string[] {
  return [
    ...(lendsImport ? ['importFile: (file) => import(/* @vite-ignore */ file)'] : []),
    ...(sourcePath === undefined ? [] : [`sourcePath: ${JSON.stringify(sourcePath)}`]),
  ];
}

/** Passes each `tokenOf<T>()` its type as an argument, under whatever name it was imported. */
function fillTokenCalls({ calls }: Survey, code: MagicString, references: References, project: Project): void {
  const values = new Symbols(project, 'value');
  for (const { node, scope } of calls) {
    const path = pathOf(node.callee);
    const callee = path && values.lookUp(path, scope);
    if (callee?.kind !== 'declared' || callee.name !== 'tokenOf') continue;
    if (project.packageOf(callee.scope.file)?.json.name !== '@vernal/core') continue;
    const shape = new TypeReader(project, scope).read(node.typeArguments!.params[0]!);
    code.appendLeft(node.end - 1, references.write(shape, true));
  }
}

/** Node.js would take the compiled file for an ES module, and fail on code that the user never wrote. */
function refuseModuleOnlySyntax({ scope }: ParsedFile, { topLevelAwait }: Survey): void {
  if (!topLevelAwait) return;
  const problem = 'Top-level await needs an ES module. Add "type": "module" to package.json, or name the file .mts.';
  throw errorAt(scope.file, scope.text, topLevelAwait.start, problem);
}

/** A statement's span leaves out the decorators that stand before `export`. */
function startOf(node: ParsedFile['program']['body'][number]): number {
  const declaration = 'declaration' in node ? node.declaration : node;
  const decorator = declaration?.type === 'ClassDeclaration' ? declaration.decorators[0] : undefined;
  return Math.min(node.start, decorator?.start ?? node.start);
}
