import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { HealthChecker } from '@vernal/autoconfigure';
import { Database, SqliteAutoConfiguration, SqliteCustomizer, SqliteOpenError } from '@vernal/starter-sqlite';
import Libsql from 'libsql';
import { beanOf, failureOf, projectWith, startWith } from '../../../test/support/data.js';
import { createFolder } from '../../../test/support/project.js';

const start = (settings = {}, cwd?: string) => startWith([SqliteAutoConfiguration], settings, cwd);
const fileOf = (database: Database) => (database.pragma('database_list') as { file: string }[])[0]!.file;

test("gives the driver's own database in memory with no setting, and closes it", async () => {
  const context = await start();
  const database = context.getBean(Database);

  expect(database).toBeInstanceOf(Libsql);
  expect(fileOf(database)).toBe('');
  expect(database.pragma('foreign_keys')).toEqual([{ foreign_keys: 1 }]);
  await context.close();
  expect(database.open).toBe(false);
});

test('shares nothing between two contexts', async () => {
  (await start()).getBean(Database).exec('CREATE TABLE note (text)');
  const other = (await start()).getBean(Database);

  expect(() => other.exec('SELECT * FROM note')).toThrow('no such table');
});

test('creates the file and its folder, and finds the data again', async () => {
  const [cwd, settings] = [createFolder(), { 'vernal.sqlite.path': 'data/shop.db' }];
  const first = await start(settings, cwd);
  first.getBean(Database).exec("CREATE TABLE note (text); INSERT INTO note VALUES ('kept')");
  await first.close();

  const database = (await start(settings, cwd)).getBean(Database);

  expect(existsSync(join(cwd, 'data/shop.db'))).toBe(true);
  expect(database.prepare('SELECT * FROM note').all()).toEqual([{ text: 'kept' }]);
  expect(database.pragma('journal_mode')).toEqual([{ journal_mode: 'wal' }]);
});

test('applies the journal mode and the busy time-out', async () => {
  const settings = { VERNAL_SQLITE_PATH: 'a.db', VERNAL_SQLITE_JOURNALMODE: 'DELETE', VERNAL_SQLITE_BUSYTIMEOUT: '2s' };
  const database = (await start(settings, createFolder())).getBean(Database);

  expect(database.pragma('journal_mode')).toEqual([{ journal_mode: 'delete' }]);
  expect(database.pragma('busy_timeout')).toEqual([{ timeout: 2000 }]);
});

test.each([
  ['jdbc:sqlite:shop.db', 'shop.db'],
  ['jdbc:sqlite:file:shop.db?cache=shared', 'shop.db'],
  ['file:./shop.db', 'shop.db'],
  ['sqlite://shop.db', 'shop.db'],
  ['jdbc:sqlite::memory:', ''],
  ['file::memory:?cache=shared', ''],
  ['file:shop?mode=memory', ''],
])('opens the URL %s', async (url, file) => {
  const cwd = createFolder();
  const context = await start({ 'spring.datasource.url': url, 'vernal.sqlite.path': 'other.db' }, cwd);

  expect(fileOf(context.getBean(Database))).toBe(file && join(cwd, file));
});

test('runs customizers, and closes the database if one fails', async () => {
  let seen!: Database;
  const customizer = beanOf(SqliteCustomizer, () => ({
    customize: (database) => void (seen = database).exec('nonsense'),
  }));

  await expect(startWith([SqliteAutoConfiguration, customizer])).rejects.toThrow('syntax error');
  expect(seen.open).toBe(false);
});

test("yields to the application's database, and reports its health", async () => {
  const own = new Libsql(':memory:');
  const context = await startWith([SqliteAutoConfiguration, beanOf(Libsql, () => own)]);
  const health = context.getBean(HealthChecker);

  expect(context.getBean(Database)).toBe(own);
  expect(await health.checkComponent('db')).toEqual({ status: 'UP', details: { database: 'SQLite' } });
  own.close();
  expect(await health.checkComponent('db')).toMatchObject({ status: 'DOWN' });
});

test.each([
  ['notes.txt/shop.db', 'a part of its path is a file, not a folder'],
  ['folder', 'it is a folder'],
  ['notes.txt', 'file is not a database'],
])('refuses the path %s', async (path, reason) => {
  const cwd = createFolder({ 'notes.txt': 'Not a database. '.repeat(20), 'folder/file': '' });

  const error = await failureOf(start({ 'vernal.sqlite.path': path }, cwd), SqliteOpenError);

  expect(error).toMatchObject({ code: 'SQLITE_OPEN', path: join(cwd, path), key: 'vernal.sqlite.path' });
  expect(error.message).toContain(reason);
});

test('explains a path that cannot be used, and where it was set', async () => {
  const project = projectWith(['sqlite'], { 'application.yml': 'vernal.sqlite.path: package.json/shop.db' });

  const { code, stderr } = await project.run();

  expect(stderr).toContain('shop.db cannot be opened');
  expect(stderr).toContain('application.yml:1:21');
  expect(stderr).toContain('Point vernal.sqlite.path at a database file');
  expect(code).toBe(1);
});

test('refuses a file that it may read but not write', async () => {
  const project = projectWith(['sqlite'], {
    'shop.db': '',
    'src/main.ts': `
      import { analyzeFailure, Application, bootstrap, Component } from '@vernal/boot';
      import { SqliteCustomizer } from '@vernal/starter-sqlite';

      // Root may write anything, so the process gives that up just before the database is opened.
      @Component() export class Unprivileged extends SqliteCustomizer {
        customize() {}
        afterPropertiesSet() { if (process.getuid?.() === 0) process.setuid('nobody'); }
      }
      @Application({ imports: [Unprivileged] }) class Shop {}

      await analyzeFailure(new Error('Loads the reporting code while it can still be read.'));
      await bootstrap(Shop).catch((error) => console.log(error.message));`,
  });
  chmodSync(project.directory, 0o777);
  chmodSync(join(project.directory, 'shop.db'), 0o444);

  const { stdout } = await project.run({ args: ['--vernal.sqlite.path=shop.db'] });

  expect(stdout).toContain('shop.db cannot be opened: this user may not write there.');
});
