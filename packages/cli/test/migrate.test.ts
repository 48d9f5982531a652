import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createShop } from './support.js';

const FILES = {
  'db/migration/V1__create_item.sql': 'CREATE TABLE item (name text);',
  'db/migration/V2__add_item.sql': "INSERT INTO item VALUES ('spade');",
  'src/mailer.ts': `
    import { Component } from '@vernal/boot';
    @Component() export class Mailer { constructor() { throw new Error('A bean was built.'); } }`,
};

function createShopOn(database: string, files: Record<string, string> = {}) {
  const names = ['boot', 'autoconfigure', 'starter-migrations', `starter-${database}`];
  const dependencies = Object.fromEntries(names.map((name) => [`@vernal/${name}`, '*']));
  const shop = createShop({ ...FILES, ...files }, { manifest: { dependencies } });
  return { ...shop, write: (path: string, text: string) => writeFileSync(join(shop.directory, path), text) };
}

test('shows, applies and repairs migrations, although they are switched off for the application', async () => {
  const shop = createShopOn('sqlite', {
    'application.properties': 'vernal.sqlite.path=shop.db\nspring.flyway.enabled=false',
  });
  const migrate = (...args: string[]) => shop.vernal('migrate', 'dist/main.js', ...args);

  expect(await migrate()).toMatchObject({
    code: 0,
    stderr: '',
    stdout:
      'Shop (sqlite): no version applied, 2 pending\n  pending  V1__create_item.sql\n  pending  V2__add_item.sql\n',
  });
  const applied = await migrate('--apply', '--json');
  expect(applied.stderr).toContain('Applied V2__add_item.sql');
  expect(JSON.parse(applied.stdout)).toMatchObject({
    ok: true,
    databases: [{ kind: 'sqlite', version: '2', applied: ['V1__create_item.sql', 'V2__add_item.sql'] }],
  });

  shop.write('db/migration/V2__add_item.sql', '-- Edited');
  expect(await migrate()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/changed {2}V2__add_item.sql +\d{4}-/),
    stderr: expect.stringMatching(/^Shop: 1 problem\n\n1. V2__add_item.sql has changed/),
  });
  expect(await migrate('--repair')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Repaired the history of V2__add_item.sql, which was changed\n.*0 pending/),
  });
});

test('reports a failed statement', async () => {
  const shop = createShopOn('sqlite', { 'db/migration/V3__typo.sql': 'SELECT 1;\nSELECT oops;' });

  const { code, stderr } = await shop.vernal('migrate', 'dist/main.js', '--apply');

  expect(code).toBe(1);
  expect(stderr).toMatch(/Applied V2[^]*line 2 of db\/migration\/V3__typo.sql: no such column: oops/);
});

test('says so if the application has no migrations starter, or no database', async () => {
  expect(await createShop().vernal('migrate', 'dist/main.js')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Add @vernal/starter-migrations'),
  });
  expect(await createShopOn('postgres').vernal('migrate', 'dist/main.js', '--apply')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no database to migrate'),
  });
});

test('check finds a misnamed file beside the other problems, and opens no database', async () => {
  const shop = createShopOn('sqlite', { 'db/migration/V3_typo.sql': '' });

  const settings = ['--vernal.sqlite.path=shop.db', '--vernal.sqlite.busy-timeout=soon'];
  const { code, stderr } = await shop.vernal('check', 'dist/main.js', '--', ...settings);

  expect(code).toBe(1);
  expect(stderr).toMatch(/2 problems/);
  expect(stderr).toMatch(/V3_typo.sql is misnamed[^]*Rename it to V3__typo.sql/);
  expect(existsSync(join(shop.directory, 'shop.db'))).toBe(false);
});
