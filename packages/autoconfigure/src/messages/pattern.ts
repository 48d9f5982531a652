/** A parsed message: literal text and placeholders. */
export type Pattern = readonly (string | Placeholder)[];

/** `{name}`, `{name,type}` or `{name,type,style}`. */
export interface Placeholder {
  readonly name: string;
  readonly type?: string;
  readonly style?: string;
  /** The alternatives of `plural`, `selectordinal`, `select` and `choice`, by their selectors. */
  readonly branches?: ReadonlyMap<string, Pattern>;
}

const SELECTING_TYPES = ['plural', 'selectordinal', 'select'];

/**
 * Parses the syntax of Java's and ICU's message formats. As in ICU, an apostrophe quotes only if a special character
 * follows it, so `l'heure` needs no escaping, and `''` is one apostrophe. ICU libraries are not used because they lack
 * Java's `choice`, `list` and `#,##0.00` formats.
 */
export function parsePattern(text: string): Pattern {
  let at = 0;

  const take = (expression: RegExp): string | undefined => {
    expression.lastIndex = at;
    const match = expression.exec(text);
    if (match) at = expression.lastIndex;
    return match?.[1] ?? match?.[0];
  };

  const expect = (expression: RegExp, what: string): string => {
    const taken = take(expression);
    if (taken === undefined) throw new SyntaxError(`${what} is expected at character ${at + 1}.`);
    return taken;
  };

  /** Reads up to one of the characters in `ends`. `counted` is the name of the argument that replaces `#`. */
  const readPattern = (ends: string, counted?: string): Pattern => {
    const parts: (string | Placeholder)[] = [];
    while (at < text.length && !ends.includes(text[at]!)) {
      if (take(/''/y)) parts.push("'");
      else if (text[at] === "'" && isSpecial(text[at + 1], ends, counted)) parts.push(readQuoted());
      else if (take(/\{/y)) parts.push(readPlaceholder(counted));
      else if (counted !== undefined && take(/#/y)) parts.push({ name: counted, type: 'number' });
      else parts.push(take(/.[^'{}#|]*/sy)!);
    }
    return parts;
  };

  const readQuoted = (): string => take(/'((?:[^']|'')*)'?/y)!.replaceAll("''", "'");

  const readPlaceholder = (counted: string | undefined): Placeholder => {
    const name = expect(/\s*([\p{L}\p{N}_]+)\s*/uy, "An argument's number or name");
    const type = take(/,\s*(\w+)\s*/y)?.toLowerCase();
    const placeholder = type === undefined ? { name } : { name, type, ...readStyle(name, type, counted) };
    expect(/\s*\}/y, 'A closing brace');
    return placeholder;
  };

  const readStyle = (name: string, type: string, counted: string | undefined): Partial<Placeholder> => {
    if (type !== 'choice' && !SELECTING_TYPES.includes(type)) return { style: take(/,([^{}]*)/y)?.trim() };
    expect(/,/y, `A comma after ${type}`);
    return { branches: type === 'choice' ? readChoices(counted) : readBranches(type === 'select' ? counted : name) };
  };

  const readChoices = (counted: string | undefined): Map<string, Pattern> => {
    const choices = new Map<string, Pattern>();
    do choices.set(expect(/\s*(-?(?:\d+(?:\.\d+)?|∞)[#<≤])/y, 'A limit such as 1#'), readPattern('|}', counted));
    while (take(/\|/y));
    return choices;
  };

  const readBranches = (counted: string | undefined): Map<string, Pattern> => {
    const branches = new Map<string, Pattern>();
    for (let selector; (selector = take(/\s*([^\s{}]+)\s*\{/y));) {
      branches.set(selector, readPattern('}', counted));
      expect(/\}/y, 'A closing brace');
    }
    if (!branches.has('other')) throw new SyntaxError(`The branch "other" is expected at character ${at + 1}.`);
    return branches;
  };

  return readPattern('');
}

function isSpecial(character: string | undefined, ends: string, counted: string | undefined): boolean {
  return character !== undefined && `{}${ends}${counted === undefined ? '' : '#'}`.includes(character);
}
