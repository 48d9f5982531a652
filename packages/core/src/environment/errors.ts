import { VernalError, type MessageParts } from '../support/errors/vernal-error.js';
import type { Origin } from './sources/origin.js';

/** The parts of a message about a setting: what is wrong, where it was written, and what to do. */
export function withOrigin(description: string, origin: Origin | string | undefined, action?: string): MessageParts {
  return { description, location: origin?.toString(), action };
}

/** A message as one log line, with its location in parentheses. */
export function inOneLine({ description, location, action }: MessageParts): string {
  const sentence = location ? description.replace(/\.?$/, () => ` (${location}).`) : description;
  return action ? `${sentence} ${action}` : sentence;
}

/** A required key has no value in any source. */
export class MissingPropertyError extends VernalError {
  override readonly name = 'MissingPropertyError';
  readonly code = 'MISSING_PROPERTY';

  constructor(
    readonly key: string,
    /** A key that is set and looks like the missing one. */
    readonly suggestion?: string,
    /** The setting whose placeholder asked for the key. */
    readonly neededBy?: { readonly key: string; readonly origin: Origin },
  ) {
    const sentence = neededBy ? `${neededBy.key} refers to \${${key}}, which is not set.` : `${key} is not set.`;
    const advice = suggestion ? `Did you mean ${suggestion}?` : `Set ${key} in a file, a variable or an argument.`;
    super(withOrigin(sentence, neededBy?.origin, advice));
  }
}

/** A value refers to itself through placeholders. */
export class PlaceholderCycleError extends VernalError {
  override readonly name = 'PlaceholderCycleError';
  readonly code = 'PLACEHOLDER_CYCLE';

  constructor(
    readonly key: string,
    /** The keys of the loop, from `key` back to `key`. */
    readonly path: readonly string[],
    readonly origin: Origin,
  ) {
    const advice =
      'A placeholder reads the winning value of its key, never a lower one. Give one of these its own value.';
    super(withOrigin(`${key} refers to itself: ${path.join(' -> ')}.`, origin, advice));
  }
}

/** What an `InvalidPropertyError` reports. */
export interface InvalidProperty {
  readonly key: string;
  /** Completes a sentence that starts with the key: `must be a number`. */
  readonly reason: string;
  /** Already masked. */
  readonly value?: string;
  readonly origin?: Origin;
  readonly advice?: string;
  readonly cause?: unknown;
}

/** A value cannot be converted to the type that was asked for, or breaks a rule. */
export class InvalidPropertyError extends VernalError {
  override readonly name = 'InvalidPropertyError';
  readonly code = 'INVALID_PROPERTY';
  readonly key: string;
  /** The value, masked if it is a secret. */
  readonly value: string | undefined;
  readonly origin: Origin | undefined;

  constructor({ key, reason, value, origin, advice, cause }: InvalidProperty) {
    const found = value === undefined ? '' : `, but is ${value === '' ? 'empty' : JSON.stringify(value)}`;
    super(withOrigin(`${key} ${reason}${found}.`, origin, advice), cause === undefined ? undefined : { cause });
    this.key = key;
    this.value = value;
    this.origin = origin;
  }
}

/** Configuration is larger, or nests deeper, than Vernal reads. */
export class ConfigLimitError extends VernalError {
  override readonly name = 'ConfigLimitError';
  readonly code = 'CONFIG_LIMIT';

  constructor(
    /** The file or key. */
    readonly subject: string,
    excess: string,
    /** The limit that was exceeded, in bytes, values or levels. */
    readonly limit: number,
    readonly origin?: Origin | string,
  ) {
    const shown = subject.length > 300 ? `${subject.slice(0, 300)}...` : subject;
    super(withOrigin(`${shown} ${excess}, which is the limit.`, origin));
  }
}

/** A profile's name or a profile expression is malformed. */
export class InvalidProfileError extends VernalError {
  override readonly name = 'InvalidProfileError';
  readonly code = 'INVALID_PROFILE';

  constructor(
    /** The name or the expression. */
    readonly text: string,
    readonly reason: string,
    readonly origin?: Origin,
    advice?: string,
  ) {
    super(withOrigin(`"${text}" is not ${reason}.`, origin, advice));
  }
}
