import { delimiter, sep } from 'node:path';
import type { PropertySource } from '@vernal/core';

const os = (): typeof import('node:os') => require('node:os') as typeof import('node:os');

/** The Java system properties that Spring Boot's config files use in paths, such as `${user.home}`. */
export function systemProperties(cwd: string): PropertySource {
  const values = new Map<string, () => string>([
    ['user.home', () => os().homedir()],
    ['user.dir', () => cwd],
    ['java.io.tmpdir', () => os().tmpdir()],
    ['file.separator', () => sep],
    ['path.separator', () => delimiter],
    ['line.separator', () => os().EOL],
  ]);
  return { name: 'systemProperties', getProperty: (key) => values.get(key)?.() };
}
