import type jsTokens from 'js-tokens';

/** A token of JavaScript or TypeScript source. A pair of brackets is one token, with its contents as children. */
export interface SourceToken {
  /** Keywords and `#private` names are names. A `literal` is a number, a regular expression, or template or JSX text. */
  readonly kind: 'name' | 'punctuation' | 'string' | 'literal' | 'group';
  /** As written, so a string has its quotes. For a group it is the opening bracket: `(`, `[`, `{` or `${`. */
  readonly text: string;
  /** The offset in the source. */
  readonly start: number;
  /** Whether a line break comes between the previous token and this one. */
  readonly isFirstOnLine: boolean;
  /** The tokens between the brackets of a group. Empty for other kinds. */
  readonly children: readonly SourceToken[];
}

type LibraryToken = jsTokens.Token | jsTokens.JSXToken;

const CLOSING_BRACKETS = new Set([')', ']', '}']);
const OPENING_BRACKETS = new Set(['(', '[', '{']);
const KEYWORD_BEFORE_EXPRESSION = /^(await|case|default|do|else|in|of|return|throw|typeof|void|yield)$/;

/**
 * Splits JavaScript or TypeScript source into a tree of tokens, without comments and white space. It never throws on
 * malformed source. The first call loads a library, which takes a few milliseconds, so a normal start should avoid it.
 * `file` is only used to recognise JSX by its extension.
 */
export function tokenize(source: string, file = ''): SourceToken[] {
  const withJsx = /\.[jt]sx$/.test(file) ? readTokens(source, true) : undefined;
  // A generic arrow function, `<T,>(x: T) => x`, looks like a malformed JSX tag.
  const isValidJsx = withJsx?.every(({ type }) => type !== 'JSXInvalid');
  return buildTree(withJsx && isValidJsx ? withJsx : readTokens(source, false));
}

/** The given list of tokens, then the children of every group in it, at any depth. */
export function allTokenLists(tokens: readonly SourceToken[]): (readonly SourceToken[])[] {
  const lists = [tokens];
  for (const list of lists) {
    for (const { children } of list) if (children.length > 0) lists.push(children);
  }
  return lists;
}

/** Splits a list of parameters or arguments at its commas. With `typeArguments`, commas inside `<...>` do not count. */
export function splitAtCommas(tokens: readonly SourceToken[], { typeArguments = false } = {}): SourceToken[][] {
  const items: SourceToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (typeArguments) depth = Math.max(0, depth + angleBracketChange(token));
    if (token.text === ',' && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length > 0);
}

/** How many `<` a token opens, or, as a negative number, how many it closes. */
export function angleBracketChange({ text }: SourceToken): number {
  if (/^<+$/.test(text)) return text.length;
  return -(/^>+/.exec(text)?.[0].length ?? 0);
}

function readTokens(source: string, jsx: boolean): LibraryToken[] {
  const read = require('js-tokens') as (source: string, options: { jsx: boolean }) => Iterable<LibraryToken>;
  const tokens: LibraryToken[] = [];
  let offset = 0;
  let assertionOffset: number | undefined;
  for (const token of read(source, { jsx })) {
    if (token.type === 'RegularExpressionLiteral' && assertionOffset !== undefined) {
      // The library knows only JavaScript, and reads the slash of `total! / 2` as the start of a regular expression.
      return readTokens(`${source.slice(0, assertionOffset)} ${source.slice(assertionOffset + 1)}`, jsx);
    }
    if (token.type !== 'WhiteSpace') {
      assertionOffset = token.value === '!' && endsOperand(tokens.at(-1)) ? offset : undefined;
    }
    tokens.push(token);
    offset += token.value.length;
  }
  return tokens;
}

function endsOperand(token: LibraryToken | undefined): boolean {
  if (token?.type === 'IdentifierName') return !KEYWORD_BEFORE_EXPRESSION.test(token.value);
  return token?.type === 'PrivateIdentifier' || token?.value === ')' || token?.value === ']';
}

function buildTree(tokens: readonly LibraryToken[]): SourceToken[] {
  const root: SourceToken[] = [];
  const openLists = [root];
  let start = 0;
  let isFirstOnLine = true;

  const add = (kind: SourceToken['kind'], text: string): void => {
    const children: SourceToken[] = [];
    openLists.at(-1)!.push({ kind, text, start, isFirstOnLine, children });
    if (kind === 'group') openLists.push(children);
    isFirstOnLine = false;
  };
  const closeGroup = (): void => {
    if (openLists.length > 1) openLists.pop();
    isFirstOnLine = false;
  };

  for (const { type, value } of tokens) {
    switch (type) {
      case 'WhiteSpace':
      case 'HashbangComment':
      case 'SingleLineComment':
        break;
      case 'LineTerminatorSequence':
      case 'MultiLineComment':
        isFirstOnLine ||= /[\n\r\u2028\u2029]/.test(value);
        break;
      case 'IdentifierName':
      case 'PrivateIdentifier':
        add('name', value);
        break;
      case 'StringLiteral':
        add('string', value);
        break;
      case 'TemplateHead':
        add('group', '${');
        break;
      case 'TemplateMiddle':
        add('punctuation', ',');
        break;
      case 'TemplateTail':
        closeGroup();
        break;
      case 'Punctuator':
      case 'JSXPunctuator':
      case 'Invalid': // The `@` of a decorator.
        if (CLOSING_BRACKETS.has(value)) closeGroup();
        else add(OPENING_BRACKETS.has(value) ? 'group' : 'punctuation', value);
        break;
      case 'JSXText':
      case 'JSXIdentifier':
        // Left empty, so that the word `class` in markup is never compared equal to the keyword.
        add('literal', '');
        break;
      default:
        add('literal', value);
    }
    start += value.length;
  }
  return root;
}
