import { messageOf } from '../../support/errors/vernal-error.js';
import { InvalidPropertyError } from '../errors.js';
import { maskWithinValue, printable } from '../secrets.js';
import type { Origin } from '../sources/origin.js';
import { scalars, type Converter } from '../types/converters.js';

/** A value with its placeholders resolved, and what a message needs to know about it. */
export interface Reading {
  readonly text: string;
  readonly key: string;
  readonly origin: Origin | undefined;
  readonly secret: boolean;
  /** Says where the text came from, if a placeholder fetched it. */
  readonly via?: string | undefined;
}

/** Converts a reading, or throws an `InvalidPropertyError`. */
export function convert(reading: Reading, converter: Converter): unknown {
  if (reading.text === '' && reading.origin?.bare && converter === scalars.get(Boolean)) return true;
  const reason = `must be ${converter.expected ?? 'a value that its converter accepts'}`;
  let value: unknown;
  try {
    value = converter.convert(reading.text);
  } catch (cause) {
    throw refused(reading, reason, cause);
  }
  if (value === undefined || Number.isNaN(value)) throw invalid(reading, reason);
  return value;
}

/** The error for a reading that the user's code threw at. What it throws often quotes its input, so may be secret. */
export function refused(reading: Reading, reason: string, cause: unknown): InvalidPropertyError {
  const secret = reading.secret || maskWithinValue(reading.text) !== reading.text;
  return secret ? invalid(reading, reason) : invalid(reading, reason, messageOf(cause), cause);
}

/** The error for a reading that is not what it must be. */
export function invalid(reading: Reading, reason: string, advice?: string, cause?: unknown): InvalidPropertyError {
  const { key, origin, text, secret, via } = reading;
  const hints = [via, adviceFor(reading) ?? advice].filter(Boolean).join(' ');
  return new InvalidPropertyError({ key, reason, value: printable(text, secret), origin, advice: hints, cause });
}

function adviceFor({ text, origin, via }: Reading): string | undefined {
  if (origin?.bare) return `An option takes its value after an equals sign: ${origin.argument}=value.`;
  if (/^(tcp|udp|sctp):\/\/\S+:\d+$/.test(text) && /_PORT\b/.test(via ?? origin?.variable ?? '')) {
    return (
      'Kubernetes sets a variable like this for every Service in the namespace. ' +
      "Pass envPrefix to bootstrap() so that only your own variables are read, or set the pod's enableServiceLinks to false."
    );
  }
  if (/^(".*"|'.*')$/.test(text.trim())) return 'The quotes are part of the value here. Remove them.';
  return /\s#/.test(text) ? 'The # is part of the value here. Put the comment on a line of its own.' : undefined;
}
