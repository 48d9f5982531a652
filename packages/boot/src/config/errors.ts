import { VernalError, type Origin } from '@vernal/core';
import { withOrigin } from '@vernal/core/internal';

/** A position in a text, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A config file, or the JSON in a variable, is malformed. The message never quotes the text, which may be secret. */
export class ConfigSyntaxError extends VernalError {
  override readonly name = 'ConfigSyntaxError';
  readonly code = 'CONFIG_SYNTAX';
  /** Counted from 1. */
  readonly line: number | undefined;
  /** Counted from 1. */
  readonly column: number | undefined;

  constructor(
    /** The file, or the variable or argument that holds the text. */
    readonly file: string,
    readonly reason: string,
    { position, advice, cause }: { position?: Position; advice?: string; cause?: unknown } = {},
  ) {
    const place = position && `${file}:${position.line}:${position.column}`;
    super(withOrigin(`${file} is malformed: ${reason}.`, place, advice), cause === undefined ? undefined : { cause });
    this.line = position?.line;
    this.column = position?.column;
  }
}

/** A config location that is not marked `optional:` does not exist. */
export class ConfigNotFoundError extends VernalError {
  override readonly name = 'ConfigNotFoundError';
  readonly code = 'CONFIG_NOT_FOUND';

  constructor(
    readonly location: string,
    /** Where it was looked for. */
    readonly path: string,
    /** Where the location was written. */
    readonly origin?: Origin,
  ) {
    const advice = `Create it, correct the location, or write optional:${location}.`;
    super(withOrigin(`The config location ${location} does not exist: there is nothing at ${path}.`, origin, advice));
  }
}

/** A config location is malformed, or its target cannot be read. */
export class ConfigLocationError extends VernalError {
  override readonly name = 'ConfigLocationError';
  readonly code = 'CONFIG_LOCATION';
  /** Where the location was written. */
  readonly origin: Origin | undefined;

  constructor(
    readonly location: string,
    readonly reason: string,
    { origin, advice, cause }: { origin?: Origin | undefined; advice?: string; cause?: unknown } = {},
  ) {
    super(
      withOrigin(`The config location ${location} ${reason}.`, origin, advice),
      cause === undefined ? undefined : { cause },
    );
    this.origin = origin;
  }
}
