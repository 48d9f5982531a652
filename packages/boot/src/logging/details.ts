import { isBoxedPrimitive, isMap, isNativeError, isSet } from 'node:util/types';
import { isSecretKey, MASK, maskText, messageOf } from '@vernal/core/internal';

/** A line's details, taken apart. */
export interface Details {
  readonly error: Error | undefined;
  readonly fields: readonly (readonly [string, unknown])[];
}

/** Tells the error, given alone or as a field, from the other fields. */
export function splitDetails(details: object | undefined): Details {
  if (isError(details)) return { error: details, fields: [] };
  if (details === undefined || details === null) return { error: undefined, fields: [] };
  // What was thrown is often passed on unseen, and may be a text or a list.
  const hasFields = typeof details === 'object' && !Array.isArray(details) && !isBoxedPrimitive(details);
  const entries: [string, unknown][] = hasFields ? Object.entries(details) : [['details', details.valueOf()]];
  const error = entries.map(([, value]) => value).find(isError);
  return { error, fields: entries.filter(([, value]) => value !== error && value !== undefined) };
}

/** An error as a log line shows it. The stack includes those of its causes. */
export interface LoggedError {
  /** The error's name, such as `TypeError`. */
  readonly type: string;
  readonly message: string;
  readonly stack: string;
}

/** For a logging system: a line's error and its other fields as plain JSON data, with secrets masked. */
export function describeDetails(details: object | undefined): {
  readonly error: LoggedError | undefined;
  readonly fields: readonly (readonly [string, unknown])[];
} {
  const { error, fields } = splitDetails(details);
  return {
    error: error && describeError(error),
    fields: fields.length > 0 ? Object.entries(JSON.parse(toJson(Object.fromEntries(fields))) as object) : [],
  };
}

/** An error's name, message and trace, with passwords masked. */
function describeError(error: Error): LoggedError {
  return { type: error.name, message: maskText(error.message), stack: traceOf(error) };
}

/** An error's stack trace and those of its causes, with passwords masked. */
export function traceOf(error: Error): string {
  const chain = new Set<unknown>([error]);
  for (const each of chain) {
    if (!isError(each)) continue;
    const { cause, errors } = each as Partial<AggregateError>;
    if (cause !== undefined) chain.add(cause);
    if (each.name === 'AggregateError') for (const member of errors ?? []) chain.add(member);
  }
  return maskText(Array.from(chain, (each) => (isError(each) && each.stack) || messageOf(each)).join('\nCaused by: '));
}

/** JSON that never throws, whatever the value holds, and that masks secrets. */
export function toJson(value: unknown): string {
  const ancestors: unknown[] = [];
  function replace(this: unknown, key: string, each: unknown): unknown {
    if (typeof each === 'string') return each !== '' && isSecretField(key) ? MASK : maskText(each);
    if (typeof each === 'bigint') return `${each}`;
    if (isError(each)) return maskText(messageOf(each));
    if (typeof each !== 'object' || each === null) return each;
    ancestors.length = ancestors.lastIndexOf(this) + 1;
    if (ancestors.includes(each)) return '[circular]';
    const shown: unknown = isMap(each) ? Object.fromEntries(each) : isSet(each) ? [...each] : each;
    ancestors.push(each, shown);
    return shown;
  }
  try {
    return JSON.stringify(value, replace) ?? 'null';
  } catch (error) {
    return JSON.stringify({ unprintable: messageOf(error) });
  }
}

/** A field called just `key` is far more often a cache's or a map's than a secret. */
export function isSecretField(name: string): boolean {
  return !/^keys?$/i.test(name) && isSecretKey(name);
}

function isError(value: unknown): value is Error {
  return value instanceof Error || isNativeError(value);
}
