// Some facts about parameters exist only in a function's source text. Loading the tokenizer takes time, so each
// function here first tries to answer without it.

import { type SourceToken, splitAtCommas, tokenize, allTokenLists } from '../support/source/tokenizer.js';
import { type Class, isClassSyntax, superclassOf } from '../support/token.js';

/** A class or a method. `length` is the number of parameters before the first default or rest parameter. */
export interface Callable {
  readonly length: number;
}

/** A parameter as it is written in the compiled code. */
export interface Parameter {
  /** `undefined` for a destructured parameter. */
  readonly name: string | undefined;
  readonly defaultValue: readonly SourceToken[] | undefined;
}

interface Signature {
  /** Without a rest parameter. */
  readonly parameters: readonly Parameter[];
  /** Whether it is a constructor that calls `super` with arguments of its own choice. */
  readonly choosesSuperArguments: boolean;
}

const signatures = new WeakMap<Callable, Signature>();

/** Whether a subclass has a constructor that chooses the arguments of `super`, instead of passing on its own. */
export function hasOwnConstructor(subclass: Callable): boolean {
  return /\bsuper\s*(\/|\((?!\.\.\.))/.test(sourceOf(subclass)) && signatureOf(subclass).choosesSuperArguments;
}

/** The parameters of a method, or of the constructor that a class declares or inherits. */
export function parametersOf(callable: Callable): readonly Parameter[] {
  return signatureOf(declaringCallableOf(callable)).parameters;
}

/** The number of parameters of a method or of a class's own constructor, with those that `length` leaves out. */
export function parameterCountOf(callable: Callable): number {
  const source = sourceOf(callable);
  const beforeFirstDefault = source.startsWith('class') ? /\bconstructor['"]?\s*\([^)]*[=/]/ : /^[^(]*\([^)]*[=/]/;
  return beforeFirstDefault.test(source) ? signatureOf(callable).parameters.length : callable.length;
}

/** Whether a parameter of a method, or of the constructor that a class declares or inherits, has a default value. */
export function hasDefaultValue(callable: Callable, index: number): boolean {
  if (index < callable.length) return false;
  if (index === callable.length && index > 0 && !sourceOf(callable).includes('...')) return true;
  return parametersOf(callable)[index]?.defaultValue !== undefined;
}

function declaringCallableOf(callable: Callable): Callable {
  const base = isClassSyntax(callable) ? superclassOf(callable as Class) : undefined;
  return base && callable.length === 0 && !hasOwnConstructor(callable) ? declaringCallableOf(base) : callable;
}

function sourceOf(callable: Callable): string {
  return Function.prototype.toString.call(callable);
}

function signatureOf(callable: Callable): Signature {
  let signature = signatures.get(callable);
  if (!signature) signatures.set(callable, (signature = parseSignature(callable)));
  return signature;
}

function parseSignature(callable: Callable): Signature {
  const tokens = tokenize(sourceOf(callable));
  const [list, body] = isClassSyntax(callable) ? findConstructor(tokens) : [tokens.find(({ text }) => text === '(')];
  const items = splitAtCommas(list?.children ?? []).filter(([first]) => first!.text !== '...');
  return { parameters: items.map(toParameter), choosesSuperArguments: body !== undefined && callsSuperItself(body) };
}

/** The parameter list and the body of a class's own constructor. */
function findConstructor(classTokens: readonly SourceToken[]): SourceToken[] {
  const members = classTokens.at(-1)!.children;
  const start = members.findIndex(({ text }, index) => {
    const isMethod = members[index + 1]?.text === '(' && members[index + 2]?.text === '{';
    return isMethod && /^['"]?constructor['"]?$/.test(text) && members[index - 1]?.text !== 'static';
  });
  return start < 0 ? [] : members.slice(start + 1, start + 3);
}

function toParameter([first, next, ...rest]: readonly SourceToken[]): Parameter {
  return {
    name: first!.kind === 'name' ? first!.text : undefined,
    defaultValue: next?.text === '=' ? rest : undefined,
  };
}

function callsSuperItself(body: SourceToken): boolean {
  return allTokenLists(body.children).some((list) =>
    list.some(({ text }, index) => {
      const call = list[index + 1];
      return text === 'super' && call?.text === '(' && call.children[0]?.text !== '...';
    }),
  );
}
