/** An error message as three parts, each of which gets a line of its own. */
export interface MessageParts {
  /** What is wrong. */
  readonly description: string;
  /** Where it is wrong: `application.yml:2:14`. */
  readonly location?: string | undefined;
  /** What to do about it. */
  readonly action?: string | undefined;
}

/** The base of every error that Vernal raises. Each subclass has a stable `code` and holds its facts as fields. */
export abstract class VernalError extends Error {
  /** Identifies the kind of failure. It never changes between releases, while the message may. */
  abstract readonly code: string;
  readonly #parts: MessageParts | undefined;

  constructor(message?: string | MessageParts, options?: ErrorOptions) {
    super(typeof message === 'object' ? joinParts(message) : message, options);
    this.#parts = typeof message === 'object' ? message : undefined;
  }

  /** The parts of the message, if it was given in parts. A failure report shows each in its own place. */
  get messageParts(): MessageParts | undefined {
    return this.#parts;
  }
}

function joinParts({ description, location, action }: MessageParts): string {
  return [description, location && `     ${location}`, action && `   ${action}`].filter(Boolean).join('\n');
}

/** Several independent problems found in one pass, so that one run shows everything there is to fix. */
export class ProblemsError extends VernalError {
  override readonly name = 'ProblemsError';
  readonly code = 'PROBLEMS';
  /** None of them is a `ProblemsError` itself. */
  readonly problems: readonly Error[];

  constructor(problems: readonly Error[]) {
    const flat = problems.flatMap((problem) => (problem instanceof ProblemsError ? problem.problems : problem));
    const list = flat.map((problem, index) => `${index + 1}. ${problem.message}`);
    super([flat.length === 1 ? '1 problem:' : `${flat.length} problems:`, ...list].join('\n'));
    this.problems = flat;
  }
}

/** Vernal's API was used in a way that cannot work, such as a decorator in the wrong place. */
export class UsageError extends VernalError {
  override readonly name = 'UsageError';
  readonly code = 'USAGE';
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  const { message, errors } = Object(thrown) as { message?: unknown; errors?: unknown };
  if (typeof message === 'string' && message !== '') return message;
  if (Array.isArray(errors)) return errors.map(messageOf).join('; ');
  try {
    return String(thrown);
  } catch {
    return 'an object'; // It, or something in it, has no way to become text.
  }
}
