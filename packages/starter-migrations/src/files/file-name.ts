import { parseVersion } from './version.js';

/** What the name of a migration file says. */
export interface MigrationName {
  /** A baseline holds the whole schema as of its version, and is applied only to an empty database. */
  readonly kind: 'versioned' | 'repeatable' | 'baseline';
  readonly version: string | undefined;
  readonly description: string;
}

const NAME = /^(?:([VB])([\d._]+?)|R)(?:__(.*))?\.[sS][qQ][lL]$/s;
/** Hidden files, editors' backups, Flyway's undo files, and a migration's own settings. */
const IGNORED = /^[.#]|~$|\.(bak|orig|swp|conf)$|^U[\d._]+__/;
const CALLBACK = /^(before|after)[A-Z]/;

/** The parts of a valid name. The limits are those of the history table's columns. */
export function parseFileName(name: string): MigrationName | undefined {
  const [match, prefix, number, text = ''] = NAME.exec(name) ?? [];
  const version = number === undefined ? undefined : parseVersion(number);
  if (!match || (prefix ? version === undefined || version.length > 50 : text === '')) return undefined;
  const description = text.replaceAll('_', ' ');
  return {
    kind: prefix === undefined ? 'repeatable' : prefix === 'V' ? 'versioned' : 'baseline',
    version,
    description: description.length > 200 ? `${description.slice(0, 197)}...` : description,
  };
}

/** What to do about a file whose name is not valid, or `undefined` if it was not meant as a migration. */
export function adviceOnName(name: string): string | undefined {
  if (IGNORED.test(name) || !/\.sql\b|^(V\d[\d._]*|R)__/i.test(name)) return undefined;
  if (CALLBACK.test(name)) return "Flyway's callbacks are not run. Move its statements into a migration.";
  const [, number, text] = /^(?:v?(\d+(?:[._]\d+)*)|r(?=[\s_-]))[\s_-]*(.+?)(?:\.sql)?(?:\.txt)?\s*$/i.exec(name) ?? [];
  const suggestion = `${number === undefined ? 'R' : `V${number}`}__${text}.sql`;
  return text && !text.includes('.') && parseFileName(suggestion)
    ? `Rename it to ${suggestion}.`
    : 'Name it V<version>__<description>.sql or R__<description>.sql, or move it out of this folder.';
}
