import { HealthChecker } from '@vernal/autoconfigure';
import { Pool, PostgresAutoConfiguration } from '@vernal/starter-postgres';
import { Database, SqliteAutoConfiguration } from '@vernal/starter-sqlite';
import { startWith } from './support/data.js';
import { type PostgresServer, startPostgres } from './support/servers.js';

let server: PostgresServer;
beforeAll(async () => {
  server = await startPostgres();
});

async function chosenBy(settings: Record<string, string | boolean>) {
  const context = await startWith([SqliteAutoConfiguration, PostgresAutoConfiguration], settings);
  const health = await context.getBean(HealthChecker).checkComponent('db');
  return {
    sqlite: context.containsBean(Database),
    postgres: context.containsBean(Pool),
    db: health?.details?.database,
  };
}

test.each<Record<string, string>>([{}, { DATABASE_URL: '' }, { DATABASE_URL: 'jdbc:sqlite::memory:' }])(
  '%j chooses SQLite',
  async (settings) => {
    expect(await chosenBy(settings)).toEqual({ sqlite: true, postgres: false, db: 'SQLite' });
  },
);

test('a URL chooses PostgreSQL, even where a SQLite file is named', async () => {
  const chosen = await chosenBy({ DATABASE_URL: server.url, 'vernal.sqlite.path': ':memory:' });

  expect(chosen).toEqual({ sqlite: false, postgres: true, db: 'PostgreSQL' });
});

test('vernal.sqlite.enabled gives both, or neither', async () => {
  const both = await chosenBy({ DATABASE_URL: server.url, 'vernal.sqlite.enabled': true });

  expect(both).toEqual({ sqlite: true, postgres: true, db: 'PostgreSQL' });
  expect(await chosenBy({ 'vernal.sqlite.enabled': false })).toEqual({ sqlite: false, postgres: false, db: undefined });
});

test('a mistyped URL is an error, and never a database in memory', async () => {
  await expect(chosenBy({ DATABASE_URL: 'postgress://db/shop' })).rejects.toThrow('must start with postgres://');
});
