/** Turns the text of one setting into a value. */
export interface Converter<T = unknown> {
  /** Names the type in descriptions of bound classes, such as `duration`. */
  readonly name?: string;
  /** Completes "the key must be ...", such as `a port number`. */
  readonly expected?: string;
  /** The allowed values, if they can be listed. */
  readonly values?: readonly (string | number)[];
  /** The lowest allowed number, for descriptions of bound classes. */
  readonly min?: number | undefined;
  /** The highest allowed number, for descriptions of bound classes. */
  readonly max?: number | undefined;
  /** Converts the text. It rejects the text by throwing, or by returning `undefined`. */
  convert(text: string): T | undefined;
}

/** One of the given values. Case, dashes and underscores are ignored: `READ_ONLY` gives `read-only`. */
export function oneOf<const T extends readonly (string | number)[]>(...values: T): Converter<T[number]> {
  const word = (value: string | number): string => (/[a-z]/i.test(`${value}`) ? relaxWord(`${value}`) : `${value}`);
  return {
    name: 'enum',
    expected: `one of ${values.join(', ')}`,
    values,
    convert: (text) =>
      values.find((value) => `${value}` === text.trim()) ?? values.find((value) => word(value) === word(text.trim())),
  };
}

/** A whole number, within bounds if they are given: `integer({ min: 0, max: 65535 })`. */
export function integer({ min, max }: { min?: number; max?: number } = {}): Converter<number> {
  const from = max === undefined ? ` of at least ${min}` : ` from ${min} to ${max}`;
  const upTo = max === undefined ? '' : ` of at most ${max}`;
  return {
    name: 'integer',
    expected: `a whole number${min === undefined ? upTo : from}`,
    min,
    max,
    convert(text) {
      const value = toNumber(text) ?? NaN;
      return Number.isSafeInteger(value) && value >= (min ?? value) && value <= (max ?? value) ? value : undefined;
    },
  };
}

function relaxWord(word: string): string {
  return word.toLowerCase().replace(/[-_]/g, '');
}

/** Drops the underscores that group digits, as in `1_000`. */
const digits = (text: string): string => text.trim().replace(/(?<=\d)_(?=\d)/g, '');

function toNumber(text: string): number | undefined {
  const numeral = digits(text);
  if (!/^([+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|0x[\da-f]+)$/i.test(numeral)) return undefined;
  const value = Number(numeral);
  if (/^([+-]?\d+|0x.*)$/i.test(numeral) && !Number.isSafeInteger(value)) {
    throw new RangeError('A number this long would lose digits. Read it as a BigInt or a String.');
  }
  return Number.isFinite(value) ? value : undefined;
}

function toBigInt(text: string): bigint | undefined {
  const numeral = digits(text);
  return /^([+-]?\d+|0x[\da-f]+)$/i.test(numeral) ? BigInt(numeral) : undefined;
}

function toBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (['true', 'yes', 'on', '1'].includes(word)) return true;
  return ['false', 'no', 'off', '0'].includes(word) ? false : undefined;
}

/** Rejects `localhost:8080`, which would otherwise parse as a URL with the scheme `localhost`. */
function toUrl(text: string): URL | undefined {
  return URL.canParse(text) && !/^\s*(?!tel:)[\w.-]+:\d+(\/|\s*$)/.test(text) ? new URL(text) : undefined;
}

/** The converters for built-in constructors that are used as property types. */
export const scalars: ReadonlyMap<unknown, Converter> = new Map<unknown, Converter>([
  [String, { name: 'string', expected: 'text', convert: (text) => text }],
  [Number, { name: 'number', expected: 'a number', convert: toNumber }],
  [BigInt, { name: 'bigint', expected: 'a whole number', convert: toBigInt }],
  [Boolean, { name: 'boolean', expected: 'true or false', convert: toBoolean }],
  [URL, { name: 'url', expected: 'a URL with its scheme, such as https://example.com', convert: toUrl }],
]);
