// Loading the tokenizer and running it on every file would slow each start. These tests settle the usual files without
// it. Each is conservative: where it is not sure, it leaves the answer to the tokenizer.

import { findImports } from '../../support/source/imports.js';
import { tokenize } from '../../support/source/tokenizer.js';

/** Unicode's exact set of name characters would take milliseconds to compile. */
const CLASS_TEXT = /\bclass(?:\s+[\w$\\\u00aa-\ufefe]+)?\s*(?:[{<]|\/[*/]|extends\b|implements\b)|_decorate\(/;
const CLASS_LINE = /^(?:export (?:default )?)?(?:abstract )?class [\w$]/m;
const DECORATOR_LINE =
  /^[ \t]*@[\w$]|^(?:var|function) _+(?:ts_|es|apply_?)?[dD]ec|^[\w$ .=]*_decorate(?:Class|\._)?\(\[$/m;
const EXPORT_LINE =
  /^export (?!\{\s*\})|^(?:module\.)?exports(?:\.[\w$]+)? = |^(?:Object\.defineProperty|_export)\(exports, (?!"__es)/m;
const MODULE_LINE = /^(?:import\s*(?:[{*"']|\s[\w$])|export\s*(?:[{*]|\s[\w@]))/m;
const PROGRAM_TEXT =
  /\b(?:bootstrap|parentPort|workerData|VernalApplication|ApplicationBuilder)\b|\bApplication\b\)?\s*[(,\n]|\bApplicationContext\(|\bprocess\.on|^#!/;

/** How the unindented lines of a formatted file begin, if the file only declares things. */
const DECLARATION_STARTS = [
  String.raw`(?:import|export|abstract|class|interface|type|enum|async function|function|const|let|var) `,
  String.raw`(?:module\.)?exports(?:\.[\w$]+)? = `,
  String.raw`(?:Object\.defineProperty|_export)\(exports, `,
  String.raw`\(function ?\([\w$]+\) \{$`, // A compiled enum.
  String.raw`["']use strict|[})\]]|/[/*]`,
];
const POSSIBLE_STATEMENT = new RegExp(
  [
    String.raw`^(?!${DECLARATION_STARTS.join('|')})\S`,
    String.raw`^[^\s/].*(?:\bawait\b|;[ \t]*[^\s/]|\}[ \t]*(?!from\b)[\w$(])`,
    String.raw`(?:(?<![^])|^[^\s/].*[;}]\r?\n)[\r\n]*[ \t]+\S`, // An indented line that is in no block.
  ].join('|'),
  'm',
);

/** `export const UserRepository = createRepository(...)`, as written or compiled. The group is the function's name. */
const CAPITALISED_CALL_RESULT =
  /^(?:(?:export )?const |exports\.)[A-Z][a-z][\w$]* = (?:\(0, )?(?:[\w$]+\.)?([\w$]+)\)?[(<]/gm;

/** False only if the source certainly declares no class. */
export function mayDeclareClass(source: string): boolean {
  return CLASS_TEXT.test(source);
}

/** True only if the source exports something, declares a class, and is no script, worker or entry file. */
export function isCertainlyModule(source: string): boolean {
  if (PROGRAM_TEXT.test(source) || !hasCodeLine(source, EXPORT_LINE)) return false;
  return hasDecoratorLine(source) || (hasCodeLine(source, CLASS_LINE) && !POSSIBLE_STATEMENT.test(source));
}

/** True only if the source has a decorator, or a compiler's helper for one. */
export function hasDecoratorLine(source: string): boolean {
  return hasCodeLine(source, DECORATOR_LINE);
}

/** The names of the functions whose results the source stores under a name like that of a class. */
export function possibleClassFactories(source: string): string[] {
  return Array.from(source.matchAll(CAPITALISED_CALL_RESULT), ([, name]) => name!);
}

/** Whether the source has a statement that only an ES module can have. */
export function hasModuleSyntax(source: string): boolean {
  if (!/\b(?:import|export)\b/.test(source)) return false;
  if (hasCodeLine(source, MODULE_LINE)) return true;
  const tokens = tokenize(source);
  const hasExport = tokens.some(({ text }, index) => text === 'export' && tokens[index - 1]?.text !== '.');
  return hasExport || findImports(tokens).some(({ kind }) => kind === 'static');
}

/** Whether the first match of a pattern is outside block comments and template literals. */
function hasCodeLine(source: string, pattern: RegExp): boolean {
  const index = source.search(pattern);
  if (index < 0) return false;
  const before = source.slice(0, index);
  return before.lastIndexOf('/*') <= before.lastIndexOf('*/') && before.split('`').length % 2 === 1;
}
