import type { Environment } from '@vernal/core';
import { maskValue } from '@vernal/core/internal';
import { ANSI } from '../../logging/terminal.js';
import type { Package } from '../../factories/packages.js';

/** Where the values of placeholders come from. */
export interface PlaceholderInputs {
  readonly environment: Environment;
  readonly package: Package | undefined;
}

/** Boot's own version. */
export const VERSION: string = (require('../../../package.json') as { version: string }).version;

/** One placeholder, with at most one more level inside its default. */
const PLACEHOLDER = /\$\{([^{}:]+)(?::(?:[^{}]|\{[^{}]*\})*)?\}/g;

/** Fills in settings, versions and colours. A placeholder with no value stays as it is: a banner never fails a start. */
export function fillPlaceholders(
  text: string,
  { environment, package: application }: PlaceholderInputs,
  isColoured: boolean,
): string {
  const { name = '', version = '' } = application?.json ?? {};
  const builtIn = new Map([
    ['application.title', name],
    ['application.version', version],
    ['application.formatted-version', version && `(v${version})`],
    ['vernal.version', VERSION],
    ['vernal.formatted-version', `(v${VERSION})`],
  ]);
  const filled = text.replace(PLACEHOLDER, (placeholder, key: string) => {
    const code = ansiCodeOf(key);
    if (code !== undefined) return isColoured ? `\x1b[${code}m` : '';
    try {
      const builtInValue = environment.containsProperty(key)
        ? undefined
        : builtIn.get(key.replace(/^spring-boot\./, 'vernal.'));
      return builtInValue ?? maskValue(key, environment.resolvePlaceholders(placeholder));
    } catch {
      return placeholder;
    }
  });
  return isColoured && filled.includes('\x1b') ? `${filled.trimEnd()}\x1b[0m` : filled;
}

/** Reads names such as `AnsiColor.BRIGHT_RED`, `AnsiBackground.BLUE` and `AnsiStyle.BOLD`. */
function ansiCodeOf(key: string): number | undefined {
  const [, kind, bright, name = ''] = /^ansi(color|background|style)?\.(bright_)?(\w+)$/.exec(key.toLowerCase()) ?? [];
  if (!Object.hasOwn(ANSI, name)) return undefined;
  return ANSI[name as keyof typeof ANSI] + (bright ? 60 : 0) + (kind === 'background' ? 10 : 0);
}
