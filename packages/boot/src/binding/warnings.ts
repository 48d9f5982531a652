import type { Origin, StartupWarning } from '@vernal/core';
import { inOneLine } from '@vernal/core/internal';

/** A warning about a setting. Its origin is part of the message, because it may be a variable or an argument. */
export function settingWarning(
  code: string,
  description: string,
  origin: Origin | string | undefined,
  fix = '',
): StartupWarning {
  return { code, message: inOneLine({ description, location: origin?.toString() }), fix };
}
