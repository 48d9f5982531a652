import { ProblemsError, UsageError } from '@vernal/boot';
import { MigrationFileError, MigrationsAutoConfiguration } from '@vernal/starter-migrations';
import { Pool, PostgresAutoConfiguration } from '@vernal/starter-postgres';
import { beanOf, failureOf, startWith } from '../../../test/support/data.js';
import { createFolder } from '../../../test/support/project.js';
import { createDatabase, type Files, inFolder, type Settings, type TestDatabase } from './support/databases.js';

let db: TestDatabase;
beforeEach(async () => {
  db = await createDatabase('sqlite');
});

const problemOf = async (files: Files, settings?: Settings) =>
  (await failureOf(db.start(files, settings), MigrationFileError)).message;

describe('a file as people save it', () => {
  const text = "CREATE TABLE plant (name text);\nINSERT INTO plant VALUES ('Crème\n“€5”');\n";
  const windows1252 = text.replace('“€', '\x93\x80').replace('”', '\x94');
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');

  test.each([
    ['with a byte-order mark', `\uFEFF${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with no final newline', text.trimEnd()],
    ['in UTF-16', utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16 with no mark', utf16(text)],
    ['in big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
    ['in Windows-1252', Buffer.from(windows1252, 'latin1')],
  ])('%s has the effect and the checksum of a clean one', async (_, content) => {
    await db.start({ 'V1__plants.sql': content });
    await db.start({ 'V1__plants.sql': text });

    expect(await db.column('SELECT name FROM plant')).toEqual(['Crème\n“€5”']);
  });

  test('is refused if its encoding is in doubt, until that is set', async () => {
    const cyrillic = {
      'V1__a.sql': Buffer.from("\nCREATE TABLE plant AS SELECT '\xf0\xee\xe7\xe0' AS name", 'latin1'),
    };
    const mixed = Buffer.concat([Buffer.from('-- é\n'), Buffer.from('-- é', 'latin1')]);

    expect(await problemOf(cyrillic)).toMatch(/V1__a.sql:2[^]*vernal.flyway.encoding/);
    expect(await problemOf({ 'V1__a.sql': mixed })).toMatch(/neither UTF-8/);
    expect(await problemOf({ 'V1__a.sql': utf16('SELECT 1').subarray(0, 5) })).toMatch(/not valid utf-16le/);
    expect(await problemOf({ 'V1__a.sql': 'SELECT 1;\0' })).toMatch(/zero byte/);
    await db.start(cyrillic, { encoding: 'windows-1251' });
    expect(await db.column('SELECT name FROM plant')).toEqual(['роза']);
  });
});

test.each([
  ['V2_add_beds.sql', 'Rename it to V2__add_beds.sql'],
  ['v2__beds.sql', 'Rename it to V2__beds.sql'],
  ['002-beds.sql', 'Rename it to V002__beds.sql'],
  ['V2__beds.sql.txt', 'Rename it to V2__beds.sql'],
  ['R_views.sql', 'Rename it to R__views.sql'],
  ['V2__beds.ts', 'Name it V<version>__'],
  ['V2..1__beds.sql', 'Name it V<version>__'],
  ['schema.sql', 'Name it V<version>__'],
  ['afterMigrate.sql', 'callbacks are not run'],
])('%s is misnamed', async (name, advice) => {
  expect(await problemOf({ [name]: '' })).toContain(advice);
});

test('ignores files that are not meant as migrations', async () => {
  const others = ['README.md', '.V2__a.sql.swp', 'V2__a.sql~', 'V2__a.sql.orig', 'U1__undo.sql', '.git/V3__a.sql'];

  await db.start({ 'V1__a.SQL': '', ...Object.fromEntries(others.map((name) => [name, 'nonsense'])) });

  expect(await db.applied()).toEqual(['V1__a.SQL']);
});

test('reports every problem of the files at once, before it connects', async () => {
  const files = {
    'V1__a.sql': '',
    'V01.0__b.sql': '',
    'V2_c.sql': '',
    'V3__d.sql': '',
    'V3__d.sql.conf': 'shouldExecute=false',
  };

  const error = await db.start(files, { 'spring.flyway.url': 'jdbc:sqlite:other.db' }).catch((thrown) => thrown);

  expect(error).toBeInstanceOf(ProblemsError);
  expect(error.message).toMatch(
    /^4 problems[^]*spring.flyway.url is not supported[^]*same version[^]*misnamed[^]*conf:1/,
  );
  expect(await db.tables()).toEqual([]);
});

test.each([
  ['SELECT 1;\nROLLBACK;', /:2[^]*plain BEGIN and COMMIT/],
  ['\nBEGIN; SELECT 1;', /:2[^]*Add the COMMIT/],
  ['BEGIN;\nPRAGMA foreign_keys = OFF;\nCOMMIT;', /:2[^]*out of the transaction that line 1 begins/],
  ['COPY plant (name) FROM stdin;\ntulip\n\\.', /:1[^]*pg_dump --inserts/],
  ['\\connect garden\nSELECT 1', /:1[^]*not SQL/],
])('applies no file if a later one holds %j', async (sql, message) => {
  expect(await problemOf({ 'V1__a.sql': 'CREATE TABLE plant (name text)', 'V2__b.sql': sql })).toMatch(message);
  expect(await db.tables()).toEqual([]);
});

test('takes the folder of its vendor, and stops if that is missing', async () => {
  const files = { 'sqlite/V1__a.sql': '', 'postgresql/V1__b.sql': '' };
  const locations = 'filesystem:db/migration/{vendor}';

  expect(await problemOf({ 'postgresql/V1__b.sql': '' }, { locations })).toContain(
    'no folder of migrations at db/migration/sqlite',
  );
  await db.start(files, { locations });

  expect(await db.applied()).toEqual(['V1__a.sql']);
});

test('asks which of two databases the files are for', async () => {
  const refuse = () => Promise.reject(new Error('PostgreSQL was used.'));
  const pool = beanOf(Pool, () => ({ connect: refuse, query: refuse }) as never);
  const start = (settings: Settings) => db.start({ 'V1__a.sql': '' }, settings, [pool, PostgresAutoConfiguration]);

  expect((await failureOf(start({}), UsageError)).message).toMatch(/two databases[^]*vernal.flyway.database/);
  await start({ database: 'sqlite' });

  expect(await db.applied()).toEqual(['V1__a.sql']);
});

test('warns if it has no files or no database, and does nothing when it is switched off', async () => {
  const codes = ({ warnings }) => warnings.all.map(({ code }) => code);
  const cwd = createFolder(inFolder({ 'V1__a.sql': '' }));
  const settings = { 'vernal.flyway.locations': 'file:db/migration' };

  expect(codes(await db.start({ 'README.md': '' }))).toEqual(['NO_MIGRATIONS']);
  expect(codes(await startWith([MigrationsAutoConfiguration], settings, cwd))).toEqual(['NO_DATABASE_TO_MIGRATE']);
  expect(codes(await db.start({ 'misnamed.sql': '' }, { enabled: false }))).toEqual([]);
  expect(await db.tables()).toEqual([]);
});
