import { isBoxedPrimitive, isMap, isNativeError, isSet } from 'node:util/types';
import { MASK, messageOf } from '@vernal/core/internal';
import type { LogFields } from '../api/log-context.js';
import { isCookieField, isSecretField, isSecretHeaderName, maskSecrets } from './masking.js';

/** A line's details, split into its error and its other fields. */
export interface Details {
  readonly error: Error | undefined;
  readonly fields: readonly (readonly [string, unknown])[];
}

/** Separates the error, given alone or as a field, from the other fields. */
export function splitDetails(details: object | undefined): Details {
  if (isError(details)) return { error: details, fields: [] };
  if (details === undefined || details === null) return { error: undefined, fields: [] };
  const entries: [string, unknown][] = Object.entries(toFields(details));
  const error = entries.map(([, value]) => value).find(isError);
  return { error, fields: entries.filter(([, value]) => value !== error && value !== undefined) };
}

/** The details with the fields of the log context added. A field of the line itself takes precedence. */
export function withContextFields(details: object | undefined, context: LogFields): object {
  if (details === undefined || details === null) return context;
  if (isError(details)) return { ...context, error: details };
  return { ...context, ...toFields(details) };
}

/** Callers often pass whatever was thrown, which may be a text or a list. */
function toFields(details: object): object {
  const hasFields = typeof details === 'object' && !Array.isArray(details) && !isBoxedPrimitive(details);
  return hasFields ? details : { details: details.valueOf() };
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

/** An error's name, message and trace, with secrets masked. */
function describeError(error: Error): LoggedError {
  return { type: error.name, message: maskSecrets(error.message), stack: traceOf(error) };
}

/** An error's stack trace and those of its causes, with secrets masked. */
export function traceOf(error: Error): string {
  const chain = new Set<unknown>([error]);
  for (const each of chain) {
    if (!isError(each)) continue;
    const { cause, errors } = each as Partial<AggregateError>;
    if (cause !== undefined) chain.add(cause);
    if (each.name === 'AggregateError') for (const member of errors ?? []) chain.add(member);
  }
  return maskSecrets(
    Array.from(chain, (each) => (isError(each) && each.stack) || messageOf(each)).join('\nCaused by: '),
  );
}

/** JSON with secrets masked. It never throws, whatever the value holds. `name` is the field that holds the value. */
export function toJson(value: unknown, name = ''): string {
  /** The objects that enclose the value being written, and whether all the text inside each is secret. */
  const ancestors: { readonly original: object; readonly written: object; readonly isSecret: boolean }[] = [];

  function replace(this: unknown, key: string, each: unknown): unknown {
    if (typeof each === 'bigint') return `${each}`;
    if (isError(each)) return maskSecrets(messageOf(each));
    ancestors.length = ancestors.findLastIndex(({ written }) => written === this) + 1;
    const field = ancestors.length === 0 ? name : key;
    const isInsideSecret =
      ancestors.at(-1)?.isSecret || (Array.isArray(this) && isSecretHeaderName(this[Number(key) - 1]));
    if (typeof each === 'string') {
      return each !== '' && (isInsideSecret || isSecretField(field)) ? MASK : maskSecrets(each);
    }
    if (typeof each !== 'object' || each === null) return each;
    if (ancestors.some(({ original }) => original === each)) return '[circular]';
    const written = toPlain(each);
    const isSecret = isInsideSecret || (Array.isArray(written) ? isSecretField(field) : isCookieField(field));
    ancestors.push({ original: each, written, isSecret });
    return written;
  }

  try {
    return JSON.stringify(value, replace) ?? 'null';
  } catch (error) {
    return JSON.stringify({ unprintable: messageOf(error) });
  }
}

function toPlain(value: object): object {
  if (isMap(value)) return Object.fromEntries(value) as object;
  return isSet(value) ? [...value] : value;
}

function isError(value: unknown): value is Error {
  return value instanceof Error || isNativeError(value);
}
