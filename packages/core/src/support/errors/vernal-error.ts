/** The base of every error that Vernal raises. Each subclass has a stable `code` and holds its facts as fields. */
export abstract class VernalError extends Error {
  /** Identifies the kind of failure. It never changes between releases, while the message may. */
  abstract readonly code: string;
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
