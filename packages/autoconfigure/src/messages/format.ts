import type { MessageArguments } from './message-source.js';
import type { Pattern, Placeholder } from './pattern.js';

const DATE_STYLES = ['short', 'medium', 'long', 'full'] as const;

/** Formats a pattern with its arguments. As in Java, a placeholder with no argument is left as `{0}`. */
export function formatPattern(pattern: Pattern, args: MessageArguments, locale: string): string {
  const formatPart = (part: string | Placeholder): string => {
    if (typeof part === 'string') return part;
    if (!Object.hasOwn(args, part.name)) return `{${part.name}}`;
    const value = (args as Record<string, unknown>)[part.name];
    return part.branches ? branchFor(part, value, locale).map(formatPart).join('') : formatValue(part, value, locale);
  };
  return pattern.map(formatPart).join('');
}

function formatValue({ name, type, style }: Placeholder, value: unknown, locale: string): string {
  switch (type) {
    case undefined:
      if (isDate(value)) return value.toLocaleString(locale, { dateStyle: 'short', timeStyle: 'short' });
      return typeof value === 'number' || typeof value === 'bigint' ? value.toLocaleString(locale) : String(value);
    case 'number':
      return new Intl.NumberFormat(locale, numberOptions(style)).format(asNumber(name, value));
    case 'date':
      return asDate(name, value).toLocaleString(locale, { dateStyle: dateStyle(style) });
    case 'time':
      return asDate(name, value).toLocaleString(locale, { timeStyle: dateStyle(style) });
    case 'list':
      if (!Array.isArray(value)) throw new TypeError(`The argument ${name} must be an array.`);
      return new Intl.ListFormat(locale, { type: style === 'or' ? 'disjunction' : 'conjunction' }).format(
        value.map((item) => formatValue({ name }, item, locale)),
      );
    default:
      throw new SyntaxError(`There is no format named "${type}".`);
  }
}

function branchFor({ name, type, branches }: Placeholder, value: unknown, locale: string): Pattern {
  if (type === 'select') return branches!.get(String(value)) ?? branches!.get('other')!;
  const count = Number(asNumber(name, value));
  if (type === 'choice') {
    const choices = [...branches!];
    return (choices.findLast(([limit]) => reaches(count, limit)) ?? choices[0]!)[1];
  }
  const category = new Intl.PluralRules(locale, { type: type === 'plural' ? 'cardinal' : 'ordinal' }).select(count);
  return branches!.get(`=${count}`) ?? branches!.get(category) ?? branches!.get('other')!;
}

/** The limit `1#` matches 1 and above, and `1<` matches above 1. */
function reaches(count: number, limit: string): boolean {
  const bound = Number(limit.slice(0, -1).replace('∞', 'Infinity'));
  return limit.endsWith('<') ? count > bound : count >= bound;
}

function numberOptions(style: string | undefined): Intl.NumberFormatOptions {
  if (!style) return {};
  if (style === 'integer') return { maximumFractionDigits: 0 };
  if (style === 'percent') return { style };
  const currency = /^(?:::)?currency\/([A-Z]{3})$/.exec(style)?.[1];
  if (currency) return { style: 'currency', currency };

  const [, whole, fraction = ''] = /^([#,0]+)(?:\.(0*#*))?$/.exec(style) ?? [];
  if (whole === undefined) {
    throw new SyntaxError(
      `"${style}" is no number style. Use integer, percent, currency/EUR or digits, as in #,##0.00.`,
    );
  }
  const zerosIn = (digits: string): number => digits.split('0').length - 1;
  return {
    useGrouping: whole.includes(','),
    minimumIntegerDigits: Math.max(1, zerosIn(whole)),
    minimumFractionDigits: zerosIn(fraction),
    maximumFractionDigits: fraction.length,
  };
}

function dateStyle(style: string | undefined): (typeof DATE_STYLES)[number] {
  const known = DATE_STYLES.find((each) => each === (style || 'medium'));
  if (known) return known;
  throw new SyntaxError(`"${style}" is no date or time style. Use ${DATE_STYLES.join(', ')}.`);
}

function asNumber(name: string, value: unknown): number | bigint {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  throw new TypeError(`The argument ${name} must be a number.`);
}

function asDate(name: string, value: unknown): Date {
  if (isDate(value) || typeof value === 'number') return new Date(value);
  throw new TypeError(`The argument ${name} must be a Date or a time in milliseconds.`);
}

/** Not `instanceof`, which misses a date from another realm, as test runners make them. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}
