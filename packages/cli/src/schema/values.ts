import type { RuleDescription, TypeDescription } from '@vernal/boot';

/** A JSON Schema, draft 7. */
export type Schema = Readonly<Record<string, unknown>>;

type Scalar = Extract<TypeDescription, { kind: 'scalar' }>;

/** Any value can be written with a placeholder, which only a running application can resolve. */
export const PLACEHOLDER: Schema = { type: 'string', pattern: '\\$\\{' };

const ANY_TEXT = { type: ['string', 'number', 'boolean'] };
const NUMERAL = '^\\s*([+-]?[\\d_.]+([eE][+-]?\\d+)?|0[xX][\\da-fA-F]+)\\s*$';
const PATTERNS: Record<string, string> = {
  duration: '^\\s*[+-]?([\\d.]+|([\\d.]+\\s*([nNuUµmM]?[sS]|[mMhHdD])\\s*)+|[pP][\\d.,dDtThHmMsS]+)\\s*$',
  'data-size': '^\\s*[+-]?[\\d.]+\\s*([bB]|[kKmMgGtT]([bB]|[iI][bB]?)?)?\\s*$',
};

/** The JSON Schema keyword for each of class-validator's rules that has one, by the rule's arguments. */
const NUMBER_RULES: Record<string, (limit: unknown) => Schema> = {
  min: (minimum) => ({ minimum }),
  max: (maximum) => ({ maximum }),
  isInt: () => ({ type: 'integer' }),
  isPositive: () => ({ exclusiveMinimum: 0 }),
  isNegative: () => ({ exclusiveMaximum: 0 }),
};
const TEXT_RULES: typeof NUMBER_RULES = {
  minLength: (minLength) => ({ minLength }),
  maxLength: (maxLength) => ({ maxLength }),
  isNotEmpty: () => ({ minLength: 1 }),
};

/** The ways to write one setting. Every value is read as text, so a quoted number is as good as a bare one. */
export function spellingsOf(type: Scalar, rules: readonly RuleDescription[]): Schema[] {
  const keywords = (table: typeof NUMBER_RULES): Schema =>
    rules.reduce((all, { name, constraints }) => ({ ...all, ...table[name]?.(constraints[0]) }), {});
  const listed = rules.find(({ name }) => name === 'isIn')?.constraints[0] as unknown[] | undefined;
  const values = type.values ?? (type.name === 'string' || type.name === 'number' ? listed : undefined);
  if (values) return oneOf(values);

  switch (type.name) {
    case 'boolean':
      return [{ type: 'boolean' }, { enum: [0, 1] }, words(['true', 'false', 'yes', 'no', 'on', 'off', '0', '1'])];
    case 'number':
    case 'integer':
    case 'bigint': {
      const number = { type: type.name === 'number' ? 'number' : 'integer', minimum: type.min, maximum: type.max };
      return [
        { ...number, ...keywords(NUMBER_RULES) },
        { type: 'string', pattern: NUMERAL },
      ];
    }
    case 'duration':
    case 'data-size':
      return [{ type: 'number' }, { type: 'string', pattern: PATTERNS[type.name] }];
    case 'string':
      return [{ ...ANY_TEXT, ...keywords(TEXT_RULES) }];
    default:
      return [ANY_TEXT];
  }
}

/** A pattern for a word in any case, with or without dashes and underscores. */
export function relaxed(word: string): string {
  const letters = [...word.replace(/(?!^)[-_]/g, '')].map((letter) =>
    /[a-z]/i.test(letter)
      ? `[${letter.toLowerCase()}${letter.toUpperCase()}]`
      : letter.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
  );
  return letters.join('[-_]*');
}

/** An editor suggests the list, and the pattern accepts the other spellings. YAML reads some words as booleans. */
function oneOf(values: readonly unknown[]): Schema[] {
  const bare = values.flatMap((value) => (value === 'true' || value === 'false' ? value === 'true' : []));
  return [{ enum: [...values, ...bare] }, words(values.map(String))];
}

function words(list: readonly string[]): Schema {
  return { type: 'string', pattern: `^\\s*(${list.map(relaxed).join('|')})\\s*$` };
}
