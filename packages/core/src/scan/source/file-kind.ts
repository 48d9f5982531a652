import { findImports } from '../../support/source/imports.js';
import { allTokenLists, type SourceToken, tokenize } from '../../support/source/tokenizer.js';
import { isCertainlyModule, mayDeclareClass } from './shortcuts.js';
import { type Call, readTopLevelCode, type TopLevelCode } from './statements.js';

/** What a source file is, judged from its text. A scan loads only a `module`. */
export interface FileKind {
  readonly kind: 'module' | 'no classes' | 'entry file' | 'worker' | 'script';
  /** Whether a file that is not loaded may declare a component that was meant for this application. */
  readonly mayHaveComponents?: boolean;
}

interface Classes {
  readonly count: number;
  /** The variables that refer to them. */
  readonly names: readonly string[];
  readonly hasDecorators: boolean;
}

/** The functions that tsc, SWC, esbuild, oxc and Babel emit to apply decorators. */
const DECORATOR_HELPER = /^_+(ts_|es)?decorate(Class|Element)?\d*$|^_+apply_?dec/i;
/** Calls on these do nothing that makes a file a script. */
const BUILT_IN = /^(console|require|Array|JSON|Map|Math|Object|Promise|Reflect|Set|String|Symbol|\w*Error)$/;

/**
 * Decides whether a scan may load a file. `createsComponent` is true for a file that declares no class itself, but
 * exports one that a function makes.
 */
export function classifyFile(source: string, path: string, createsComponent = false): FileKind {
  if (!createsComponent && !mayDeclareClass(source)) return { kind: 'no classes' };
  if (isCertainlyModule(source)) return { kind: 'module' };

  const tokens = tokenize(source, path);
  const classes = findClasses(tokens);
  if (classes.count === 0 && !classes.hasDecorators && !createsComponent) return { kind: 'no classes' };

  const code = readTopLevelCode(tokens);
  const calls = [...code.effects, ...code.initializers];
  const callsWithClass = calls.filter((call) => !isBuiltIn(call) && hasClassArgument(call.args, classes));
  const isDecorated =
    createsComponent ||
    classes.hasDecorators ||
    calls.some((call) => isDecoration(call, classes)) ||
    callsVernalDecorator(calls, tokens);
  const isMainClass = /\bApplication\b\)?\s*[(,\n]/.test(source) && isDecorated;
  const exportsComponents = isDecorated && code.hasExports && classes.count > (isMainClass ? 1 : 0);

  const runsMainClass = isMainClass && callsWithClass.some((call) => !isDecoration(call, classes));
  if (runsMainClass || startsApplication(calls, tokens)) {
    return { kind: 'entry file', mayHaveComponents: exportsComponents };
  }
  if (calls.some(talksToParent)) return { kind: 'worker', mayHaveComponents: exportsComponents };

  const passesClass = callsWithClass.length > 0 || hasClassInArray(tokens, classes);
  const mayHaveComponents = isDecorated || passesClass;
  const isScript = source.startsWith('#!') || doesWork(code, classes, isDecorated, passesClass);
  return isScript && !(code.hasExports && isDecorated) ? { kind: 'script', mayHaveComponents } : { kind: 'module' };
}

/** Whether a file does something as it loads, besides declaring classes. Components need the strongest evidence. */
function doesWork(code: TopLevelCode, classes: Classes, isDecorated: boolean, passesClass: boolean): boolean {
  const { effects, initializers, functionNames, hasExports } = code;
  if (isDecorated) {
    const isOwn = (name = ''): boolean => classes.names.includes(name) || functionNames.has(name);
    return effects.some((call) => !isBuiltIn(call) && !isDecoration(call, classes) && isOwn(call.callee[0]));
  }
  // `register(TheClass)` may apply a decorator, or add the class to another container.
  if (hasExports && passesClass) return false;
  return [...effects, ...(hasExports ? [] : initializers)].some((call) => !isBuiltIn(call));
}

function findClasses(tokens: readonly SourceToken[]): Classes {
  const names: string[] = [];
  let hasDecorators = false;
  for (const list of allTokenLists(tokens)) {
    for (const [index, { text }] of list.entries()) {
      const next = list[index + 1];
      hasDecorators ||= text === '@' || DECORATOR_HELPER.test(text);
      if (text !== 'class' || list[index - 1]?.text.endsWith('.')) continue;
      if (next?.kind === 'name' && next.text !== 'extends') names.push(next.text);
      else if (next && /^(\{|<|extends)$/.test(next.text)) {
        names.push(list[index - 1]?.text === '=' ? (list[index - 2]?.text ?? '') : '');
      }
    }
  }
  // SWC and Babel refer to a decorated class through a variable with an underscore.
  return { count: names.length, names: names.flatMap((name) => [name, `_${name}`]), hasDecorators };
}

function startsApplication(calls: readonly Call[], tokens: readonly SourceToken[]): boolean {
  const imports = findImports(tokens).flatMap(({ names }) => names);
  const aliases = imports.filter(({ imported }) => imported === 'bootstrap').map(({ local }) => local);
  const isCalled = (name: RegExp): boolean => calls.some(({ callee }) => callee.some((part) => name.test(part)));
  return (
    calls.some(({ callee, args }) => args.length > 0 && ['bootstrap', ...aliases].includes(callee.at(-1) ?? '')) ||
    (isCalled(/^(VernalApplication|ApplicationBuilder|ApplicationContext)$/) && isCalled(/^(run|refresh)$/))
  );
}

function talksToParent({ callee, args }: Call): boolean {
  if (callee.includes('parentPort') || args.some(({ text }) => text === 'workerData')) return true;
  return /^process\.(on|once)$/.test(callee.join('.')) && /^.message.$/.test(args[0]?.text ?? '');
}

/** A decorator that is applied by hand: `Component(Orders)`, `injectable()(Orders)` or `Reflect.decorate(...)`. */
function isDecoration({ callee, args, isNew }: Call, classes: Classes): boolean {
  const name = callee.at(-1);
  return !isNew && (name === undefined || /^[A-Z]|^decorate$/.test(name)) && hasClassArgument(args, classes);
}

/** In a file that imports Vernal, a call of a capitalised function probably applies a decorator, whatever its argument. */
function callsVernalDecorator(calls: readonly Call[], tokens: readonly SourceToken[]): boolean {
  const isCandidate = (call: Call): boolean =>
    !call.isNew && !isBuiltIn(call) && /^[A-Z]/.test(call.callee.at(-1) ?? '');
  return calls.some(isCandidate) && findImports(tokens).some(({ specifier }) => /^(@vernal\/|vernal$)/.test(specifier));
}

/** As in `for (const type of [Orders, Refunds]) register(type)`. */
function hasClassInArray(tokens: readonly SourceToken[], classes: Classes): boolean {
  const arrays = allTokenLists(tokens).flatMap((list) => list.filter(({ text }) => text === '['));
  return arrays.some(({ children }) => hasClassArgument(children, classes));
}

function isBuiltIn({ callee }: Call): boolean {
  const isCompilerHelper = /^_(?![A-Z])/.test(callee.at(-1) ?? '');
  return isCompilerHelper || BUILT_IN.test(callee[0] ?? '') || (callee[0] === 'process' && callee[1] === 'env');
}

/** Whether arguments pass one of the file's classes as a value, and not only create or use it. */
function hasClassArgument(args: readonly SourceToken[], { names }: Classes): boolean {
  const literals = args.filter(({ text }) => text === '{' || text === '[').map(({ children }) => children);
  return [args, ...literals].some((list) =>
    list.some(({ text }, index) => {
      if (text === 'class') return true;
      const [next, afterNext] = [list[index + 1]?.text ?? ',', list[index + 2]?.text];
      const isValue = list[index - 1]?.text !== 'new' && (next === ',' || afterNext === 'prototype');
      return isValue && (text === 'exports' || names.includes(text));
    }),
  );
}
