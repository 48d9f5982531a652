import { messageOf } from '../../support/errors/vernal-error.js';
import { InvalidPropertyError } from '../errors.js';
import { maskWithinValue, printable } from '../secrets.js';
import type { Origin } from '../sources/origin.js';
import { scalars, type Converter } from '../types/converters.js';

/** A value with its placeholders resolved, and the facts that an error message needs. */
export interface ValueInContext {
  readonly text: string;
  readonly key: string;
  readonly origin: Origin | undefined;
  readonly secret: boolean;
  /** A sentence that names the source of the text, if it came through a placeholder. */
  readonly via?: string | undefined;
}

/** Converts a value, or throws an `InvalidPropertyError`. */
export function convert(input: ValueInContext, converter: Converter): unknown {
  if (input.text === '' && input.origin?.bare && converter === scalars.get(Boolean)) return true;
  const reason = `must be ${converter.expected ?? 'a value that its converter accepts'}`;
  let value: unknown;
  try {
    value = converter.convert(input.text);
  } catch (cause) {
    throw rejectedByUserCode(input, reason, cause);
  }
  if (value === undefined || Number.isNaN(value)) throw invalid(input, reason);
  return value;
}

/**
 * The error for a value for which user code threw. The cause is omitted for a secret, because it may quote the value.
 */
export function rejectedByUserCode(input: ValueInContext, reason: string, cause: unknown): InvalidPropertyError {
  const secret = input.secret || maskWithinValue(input.text) !== input.text;
  return secret ? invalid(input, reason) : invalid(input, reason, messageOf(cause), cause);
}

/** The error for an invalid value. `reason` completes a sentence that starts with the key. */
export function invalid(input: ValueInContext, reason: string, advice?: string, cause?: unknown): InvalidPropertyError {
  const { key, origin, text, secret, via } = input;
  const hints = [via, adviceFor(input) ?? advice].filter(Boolean).join(' ');
  return new InvalidPropertyError({ key, reason, value: printable(text, secret), origin, advice: hints, cause });
}

function adviceFor({ text, origin, via }: ValueInContext): string | undefined {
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
