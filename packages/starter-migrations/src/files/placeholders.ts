import { MigrationFileError } from '../errors.js';
import type { MigrationFile } from './migration-files.js';

/** A file's text with each `${name}` replaced. Case is ignored in names. */
export function replacePlaceholders(file: MigrationFile, values: Readonly<Record<string, string>>): string {
  const all = { ...values, 'flyway:filename': file.script.split('/').at(-1)! };
  const byName = new Map(Object.entries(all).map(([name, value]) => [name.toLowerCase(), value]));
  return file.text.replace(/\$\{([\w.:-]+)\}/g, (placeholder, name: string, at: number) => {
    const value = byName.get(name.toLowerCase());
    if (value !== undefined) return value;
    throw new MigrationFileError(file.path, {
      description: `The placeholder ${placeholder} in ${file.path} has no value.`,
      line: file.text.slice(0, at).split('\n').length,
      action: `Set vernal.flyway.placeholders.${name}, or set vernal.flyway.placeholder-replacement to false.`,
    });
  });
}
