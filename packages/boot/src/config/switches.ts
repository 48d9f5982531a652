import type { Environment } from '@vernal/core';
import { findSetting, sourcesOf } from '@vernal/core/internal';
import type { ApplicationArguments } from './application-arguments.js';

/**
 * Whether `--debug` or `--trace` is on. It never throws, because failure reports call it. As a property it must be
 * `true`, because a variable such as `DEBUG=express:*` belongs to another library.
 */
export function isSwitchedOn(
  name: 'debug' | 'trace',
  { args, environment }: { args: ApplicationArguments; environment: Environment },
): boolean {
  const values = args.getOptionValues(name);
  if (values) return values.at(-1)?.toLowerCase() !== 'false';
  return findSetting(sourcesOf(environment), name)?.text.trim().toLowerCase() === 'true';
}
