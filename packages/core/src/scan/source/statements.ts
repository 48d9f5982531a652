import { allTokenLists, type SourceToken } from '../../support/source/tokenizer.js';

type Tokens = readonly SourceToken[];

/** A call, or a `new` expression. */
export interface Call {
  /** The dotted names before the arguments: `['console', 'log']`. Empty where the result of a call is called. */
  readonly callee: readonly string[];
  readonly args: Tokens;
  readonly isNew: boolean;
}

/** What a file does as it is loaded, as far as its text shows. */
export interface TopLevelCode {
  /** The calls in statements that are run for their effect, with those in the file's own functions that they call. */
  readonly effects: readonly Call[];
  /** The calls that compute the values of variables and exports, followed in the same way. */
  readonly initializers: readonly Call[];
  /** The functions that the file declares at its top level. */
  readonly functionNames: ReadonlySet<string>;
  readonly hasExports: boolean;
}

const DECLARATION = /^(@|import|class|abstract|interface|type|enum|declare|namespace|function|async|\{|\*)$/;
const VARIABLE = /^(const|let|var|using)$/;
const CONTINUES_STATEMENT = /^(as|catch|else|extends|finally|from|implements|in|instanceof|satisfies)$/;
const NEEDS_OPERAND = /^(abstract|async|await|class|const|default|else|export|extends|function|let|new|var|void)$/;
const NOT_A_CALLEE = /^(async|await|catch|else|for|function|if|in|of|return|switch|typeof|void|while|yield)$/;
/** Words in a condition that tests whether the file is the main module or runs in a worker. */
const MAIN_MODULE_TEST = /^(main|meta|parent|parentPort|__filename|(is|es)Main\w*)$/;

/** Finds the calls that loading a file makes. Code that first tests whether the file is the main module is left out. */
export function readTopLevelCode(tokens: Tokens): TopLevelCode {
  const functions = new Map<string, Tokens>();
  const effects: Call[] = [];
  const initializers: Call[] = [];
  const statements = splitStatements(tokens);

  for (const whole of statements) {
    const statement = whole.filter(({ text }, index) => index > 1 || (text !== 'export' && text !== 'default'));
    const first = statement[0]?.text ?? '';
    const functionName = functionNameOf(statement);
    const isDefinition = whole[0]!.text === 'export' || VARIABLE.test(first) || has(statement, '=');
    if (functionName !== undefined) functions.set(functionName, statement);
    else if (DECLARATION.test(first) || isGuarded(statement)) continue;
    else if (isDefinition && !has(statement, 'await')) initializers.push(...callsIn(statement, false));
    else effects.push(...callsIn(statement, true));
  }

  return {
    effects: withNestedCalls(effects, functions),
    initializers: withNestedCalls(initializers, functions),
    functionNames: new Set(functions.keys()),
    hasExports: statements.some(isExport),
  };
}

function splitStatements(tokens: Tokens): Tokens[] {
  const statements: SourceToken[][] = [[]];
  for (const token of tokens) {
    const previous = statements.at(-1)!.at(-1);
    if (token.text === ';' || (previous && startsStatement(token, previous))) statements.push([]);
    if (token.text !== ';') statements.at(-1)!.push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}

/** For code without semicolons, and for the end of a block. */
function startsStatement(token: SourceToken, previous: SourceToken): boolean {
  const isWord = (token.kind === 'name' && !CONTINUES_STATEMENT.test(token.text)) || token.text === '@';
  if (previous.text === '{') return isWord || token.text === '(';
  return isWord && token.isFirstOnLine && previous.kind !== 'punctuation' && !NEEDS_OPERAND.test(previous.text);
}

/** The name in `function name() {}` and in `const name = () => {}`. */
function functionNameOf(statement: Tokens): string | undefined {
  const [first, second, third] = statement.filter(({ text }) => text !== 'async' && text !== '*');
  if (first?.text === 'function') return second?.text;
  const isFunctionValue = has(statement, '=>') || has(statement, 'function');
  return VARIABLE.test(first?.text ?? '') && third && isFunctionValue ? second!.text : undefined;
}

function isGuarded(statement: Tokens): boolean {
  const conditionEnd = statement[0]?.text === 'if' ? 2 : statement.findLastIndex(({ text }) => text === '&&');
  const condition = allTokenLists(statement.slice(0, Math.max(conditionEnd, 0))).flat();
  return condition.some(({ text }) => MAIN_MODULE_TEST.test(text));
}

/** Compilers add `export {}` and `__esModule` to a file that exports nothing. */
function isExport(statement: Tokens): boolean {
  const [first, second] = statement;
  if (first!.text === 'export') return second?.text !== '{' || second.children.length > 0;
  const words = statement.flatMap((token) => [token, ...(token.text === '(' ? token.children : [])]);
  return has(words, 'exports') && !words.some(({ text }) => text.includes('__esModule'));
}

/** With `inCallbacks`, the calls inside function bodies and object literals count too. */
function callsIn(tokens: Tokens, inCallbacks: boolean): Call[] {
  const calls: Call[] = [];
  const lists = [tokens];
  for (const list of lists) {
    for (const [index, token] of list.entries()) {
      if (!inCallbacks && (token.text === '=>' || token.text === 'function')) break;
      if (token.children.length > 0 && (inCallbacks || token.text !== '{')) lists.push(token.children);
      const call = token.text === '(' ? callAt(list, index) : undefined;
      if (call) calls.push(call);
    }
  }
  return calls;
}

function callAt(tokens: Tokens, index: number): Call | undefined {
  const previous = tokens[index - 1];
  const args = tokens[index]!.children;
  if (previous?.text === '(') {
    // Compilers call an imported function as `(0, module_1.name)(...)`.
    if (previous.children[0]?.text === '0') return { callee: namesIn(previous.children), args, isNew: false };
    const isCurried = callAt(tokens, index - 1) !== undefined;
    return isCurried ? { callee: [], args, isNew: false } : undefined;
  }
  const end = previous?.text === '>' ? tokens.findLastIndex(({ text }, at) => at < index && text === '<') : index;
  let start = end - 1;
  while (/^\??\.$/.test(tokens[start - 1]?.text ?? '')) start -= tokens[start - 2]?.text === '!' ? 3 : 2;
  const name = tokens[end - 1];
  const isMethod = start < end - 1;
  const isDeclaration = tokens[index + 1]?.text === '{' || tokens[start - 1]?.text === 'function';
  if (name?.kind !== 'name' || isDeclaration || (!isMethod && NOT_A_CALLEE.test(name.text))) return undefined;
  return { callee: namesIn(tokens.slice(Math.max(start, 0), end)), args, isNew: tokens[start - 1]?.text === 'new' };
}

function withNestedCalls(calls: readonly Call[], functions: ReadonlyMap<string, Tokens>): Call[] {
  const all = [...calls];
  const unvisited = new Map(functions);
  for (const { callee } of all) {
    const name = callee.join('.');
    // A compiler's helpers start with an underscore, and are no part of the program.
    const body = name.startsWith('_') ? undefined : unvisited.get(name);
    unvisited.delete(name);
    if (body) all.push(...callsIn(body, true));
  }
  return all;
}

function namesIn(tokens: Tokens): string[] {
  return tokens.filter(({ kind }) => kind === 'name').map(({ text }) => text);
}

function has(tokens: Tokens, text: string): boolean {
  return tokens.some((token) => token.text === text);
}
