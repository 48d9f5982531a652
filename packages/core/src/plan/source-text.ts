// Two facts about parameters exist only in a function's text. They are read only when a start would otherwise be in doubt.

const OPAQUE = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/g;

function codeOf(callable: object): string {
  return Function.prototype.toString.call(callable).replace(OPAQUE, ' ');
}

/** Whether a subclass has a constructor that chooses its own arguments, rather than one that passes them all on. */
export function hasOwnConstructor(subclass: object): boolean {
  return /\bsuper\s*\((?!\s*\.\.\.)/.test(codeOf(subclass));
}

/** Whether a function was written with `class`, unlike Node's `EventEmitter` or a built-in. */
export function isClassSyntax(type: object): boolean {
  return /^class\b/.test(Function.prototype.toString.call(type));
}

/** Whether a parameter of a class's constructor or of a method has a default value, or is a rest parameter. */
export function hasDefaultValue(callable: { readonly length: number }, index: number): boolean {
  // `length` counts the parameters before the first such one.
  if (index <= callable.length) return index === callable.length;
  const code = codeOf(callable);
  const start = /^class\b/.test(code) ? code.search(/(?<![.\w$])constructor\s*\(/) : 0;
  let depth = 0;
  let position = 0;
  for (const [symbol] of code.slice(code.indexOf('(', start)).matchAll(/[()[\]{},=]|\.\.\./g)) {
    if ('([{'.includes(symbol)) depth++;
    else if (')]}'.includes(symbol) && --depth === 0) break;
    else if (depth === 1 && symbol === ',') position++;
    else if (depth === 1 && position === index && (symbol === '=' || symbol === '...')) return true;
  }
  return false;
}
