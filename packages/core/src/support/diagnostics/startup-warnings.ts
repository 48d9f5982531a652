import type { Logger } from './logger.js';
import { describePosition, type SourcePosition } from './source-position.js';

/** Something found during start-up that is probably a mistake, but does not stop the start. */
export interface StartupWarning {
  /** Identifies the kind of warning, such as `UNUSED_DECORATOR`. It does not change between releases. */
  readonly code: string;
  /** What is wrong, in whole sentences. */
  readonly message: string;
  /** What to do about it, in whole sentences. */
  readonly fix: string;
  /** Where the mistake is: in the code that was run, or in a config file. */
  readonly position?: SourcePosition | undefined;
  /** The class or method at `position`, as `Orders` or `Orders.place`. It makes the line that is shown exact. */
  readonly label?: string | undefined;
}

/** The start-up warnings of one application. Each is logged once and kept as data. */
export interface StartupWarnings {
  /** Logs a warning and keeps it. One with the same message and position as an earlier one is ignored. */
  add(warning: StartupWarning): void;
  /** The warnings so far, oldest first, whatever the log level is. */
  readonly all: readonly StartupWarning[];
  /** The text that is logged for a warning: its message, its fix and its place. */
  format(warning: StartupWarning): string;
}

/** Creates an empty list of warnings that logs to `logger`. `describePlace` gives the text of a position. */
export function createStartupWarnings(
  logger: Logger,
  describePlace: (position: SourcePosition, label?: string) => string = describePosition,
): StartupWarnings {
  const all: StartupWarning[] = [];
  const seen = new Set<string>();

  function format({ message, fix, position, label }: StartupWarning): string {
    const place = position && `See ${describePlace(position, label)}.`;
    return [message, fix, place].filter(Boolean).join(' ');
  }

  function add(warning: StartupWarning): void {
    const { message, position } = warning;
    const key = JSON.stringify([message, position?.file, position?.line, position?.column]);
    if (seen.has(key)) return;
    seen.add(key);
    all.push(warning);
    logger.warn(format(warning));
  }

  return { add, all, format };
}
