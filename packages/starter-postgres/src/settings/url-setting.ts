import type { ConditionContext, ConditionOutcome, Environment } from '@vernal/boot';

/** The database's URL, with the key that holds it. */
export interface UrlSetting {
  /** As the user spelt it. */
  readonly key: string;
  readonly url: string;
}

/** `vernal.datasource.url`, else `DATABASE_URL`. An empty one does not count. */
export function findUrl(environment: Environment): UrlSetting | undefined {
  for (const key of ['vernal.datasource.url', 'DATABASE_URL']) {
    const url = environment.getProperty(key)?.trim();
    if (url) return { key: environment.explain(key)[0]?.key ?? key, url };
  }
  return undefined;
}

/** Matches any URL but SQLite's, so that a mistyped one is reported and not ignored. */
export function hasPostgresUrl({ environment }: ConditionContext): ConditionOutcome {
  const setting = findUrl(environment);
  const remedy = 'Set vernal.datasource.url to the URL of a PostgreSQL database';
  if (!setting) return { matched: false, reason: 'neither vernal.datasource.url nor DATABASE_URL is set', remedy };
  return /^(jdbc:sqlite|sqlite|file):/i.test(setting.url)
    ? { matched: false, reason: `${setting.key} names a SQLite database`, remedy }
    : { matched: true, reason: `${setting.key} is set` };
}
