// Two facts about parameters exist only in a function's text. They are read only when a start would otherwise be in doubt.

import { type Class, isClassSyntax, superclassOf } from '../support/token.js';

const OPAQUE = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/g;

function codeOf(callable: object): string {
  return Function.prototype.toString.call(callable).replace(OPAQUE, ' ');
}

/** Whether a subclass has a constructor that chooses its own arguments, rather than one that passes them all on. */
export function hasOwnConstructor(subclass: object): boolean {
  return /\bsuper\s*\((?!\s*\.\.\.)/.test(codeOf(subclass));
}

/** Whether a parameter of a class's nearest constructor, or of a method, has a default value. */
export function hasDefaultValue(callable: { readonly length: number }, index: number): boolean {
  // `length` counts the parameters before the first such one.
  if (index < callable.length) return false;
  const code = codeOf(callable);
  if (!isClassSyntax(callable)) return hasDefaultAt(code, index);
  const base = superclassOf(callable as Class);
  if (base && callable.length === 0 && !hasOwnConstructor(callable)) return hasDefaultValue(base, index);
  const start = code.search(/(?<![.\w$])constructor\s*\(/);
  return start >= 0 && hasDefaultAt(code.slice(start), index);
}

function hasDefaultAt(code: string, index: number): boolean {
  let depth = 0;
  let position = 0;
  for (const [symbol] of code.slice(code.indexOf('(')).matchAll(/[()[\]{},=]/g)) {
    if ('([{'.includes(symbol)) depth++;
    else if (')]}'.includes(symbol) && --depth === 0) break;
    else if (depth === 1 && symbol === ',') position++;
    else if (depth === 1 && position === index && symbol === '=') return true;
  }
  return false;
}
