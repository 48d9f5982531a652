import type { ConditionContext, ConditionOutcome, Environment, ResourceLoader } from '@vernal/boot';

const SQLITE_URL = /^(?:jdbc:)?sqlite:(?:\/\/)?|^(?=file:)/i;

interface Setting {
  readonly key: string;
  readonly text: string;
}

/** A database file, with the key that names it as the user spelt it. */
export interface DatabaseFile {
  readonly key: string;
  readonly path: string;
}

/** SQLite is the default database: it matches unless a URL names another database. */
export function isSqliteChosen({ environment }: ConditionContext): ConditionOutcome {
  const remedy = 'Set vernal.sqlite.enabled to true';
  const enabled = environment.getProperty('vernal.sqlite.enabled', Boolean);
  if (enabled !== undefined) return { matched: enabled, reason: `vernal.sqlite.enabled is ${enabled}`, remedy };
  const url = findUrl(environment);
  if (!url) return { matched: true, reason: 'no URL names another database' };
  const matched = SQLITE_URL.test(url.text);
  return { matched, reason: `${url.key} names ${matched ? 'a SQLite' : 'another kind of'} database`, remedy };
}

/** The file that a SQLite URL names, else `vernal.sqlite.path`. There is none for a database in memory. */
export function findFile(environment: Environment, resources: ResourceLoader): DatabaseFile | undefined {
  const url = findUrl(environment);
  const setting = url && SQLITE_URL.test(url.text) ? pathIn(url) : find(environment, 'vernal.sqlite.path');
  if (!setting || /^(file:)?(:memory:)?$/.test(setting.text)) return undefined;
  return { key: setting.key, path: resources.getResource(setting.text).path };
}

function pathIn({ key, text }: Setting): Setting {
  const [path = '', query] = text.replace(SQLITE_URL, '').split('?');
  return { key, text: new URLSearchParams(query).get('mode') === 'memory' ? ':memory:' : path };
}

function findUrl(environment: Environment): Setting | undefined {
  return find(environment, 'vernal.datasource.url') ?? find(environment, 'DATABASE_URL');
}

function find(environment: Environment, key: string): Setting | undefined {
  const text = environment.getProperty(key)?.trim();
  return text ? { key: environment.explain(key)[0]?.key ?? key, text } : undefined;
}
