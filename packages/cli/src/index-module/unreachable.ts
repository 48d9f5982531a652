import { CommandError } from '../errors.js';
import { showPath } from '../output/files.js';
import { count, oneLine } from '../output/terminal.js';
import type { UnreachableClass } from '../probe/protocol.js';

/** Fails where an index would lose components that scanning finds. */
export function refuseUnreachable(classes: readonly UnreachableClass[]): void {
  if (classes.length === 0) return;
  const lines = classes.map(({ name, file, isRunning }) =>
    oneLine(
      isRunning
        ? `  ${name} is in ${showPath(file)}, which starts the application. Move it to a file of its own and export it.`
        : `  ${name} is not exported. Export it from ${showPath(file)}.`,
    ),
  );
  const headline = `An index reaches components through their exports, so a bundle would lose ${count(lines.length, 'component')}:`;
  throw new CommandError([headline, ...lines].join('\n'));
}
