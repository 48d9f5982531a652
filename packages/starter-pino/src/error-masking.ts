import { isNativeError } from 'node:util/types';
import { describeDetails } from '@vernal/boot';
import type { LogFn, Logger as Pino } from 'pino';

/** A copy of a value as plain data, with its secrets masked as in every other line. */
export function maskError(value: unknown): unknown {
  const { error, fields } = describeDetails({ value });
  return error ?? fields[0]?.[1];
}

/** For pino's `logMethod` hook. Given an error and no message, pino would use the error's message without masking it. */
export function logWithMaskedMessage(this: Pino, args: Parameters<LogFn>, method: LogFn): void {
  const [subject, message] = args as unknown[];
  const error = isNativeError(subject) ? subject : (subject as { err?: unknown } | null | undefined)?.err;
  const usesErrorMessage = isNativeError(error) && (message === undefined || message === error.message);
  const hasOwnMessage = message === undefined && Object.hasOwn(Object(subject) as object, 'msg');
  if (usesErrorMessage && !hasOwnMessage) method.call(this, subject, describeDetails(error).error!.message);
  else method.apply(this, args);
}
