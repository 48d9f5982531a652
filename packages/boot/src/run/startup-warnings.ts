import { isAbsolute, relative, sep } from 'node:path';
import type { Logger, StartupWarnings } from '@vernal/core';
import { createStartupWarnings } from '@vernal/core/internal';
import { originalPosition } from '../failure/analyze-failure.js';

/** The warnings of one run. Their places are shown in the original source, relative to the working directory. */
export function createRunWarnings(logger: Logger, cwd: string): StartupWarnings {
  return createStartupWarnings(logger, (position, label) => {
    const { file, line } = originalPosition(position, label);
    const segments = (isAbsolute(file) ? relative(cwd, file) : file).split(sep);
    return `${segments[0] === '..' ? file : segments.join('/')}:${line}`;
  });
}
