import { PostgresSettingsError } from '@vernal/starter-postgres';
import { failureOf, projectWith } from '../../../test/support/data.js';
import { type PostgresServer, startPgBouncer } from '../../../test/support/servers.js';
import { failure, useShop } from './support/shop.js';

const shop = useShop();
const bouncers = {} as Record<'refuses' | 'ignores', PostgresServer>;
beforeAll(async () => {
  bouncers.refuses = await startPgBouncer(shop.server);
  bouncers.ignores = await startPgBouncer(
    shop.server,
    'ignore_startup_parameters = statement_timeout,options,search_path',
  );
});

const TIMEOUT = 'vernal.datasource.statement-timeout';
const SCHEMA = 'spring.datasource.hikari.schema';

describe.each(['refuses', 'ignores'] as const)('behind a PgBouncer that %s start-up parameters', (mode) => {
  const start = (settings = {}) => shop.start({ DATABASE_URL: bouncers[mode].url, ...settings });

  test('transactions are whole or absent', async () => {
    const { transactions } = await start();
    const write = (id: number) => shop.insert(id).then(() => id % 2 && Promise.reject(failure));

    await Promise.allSettled([1, 2, 3, 4].map((id) => transactions.run(() => write(id))));

    expect(await shop.stored()).toEqual([2, 4]);
  });

  test.each([
    [{ [TIMEOUT]: '90s' }, [TIMEOUT]],
    [{ [SCHEMA]: 'sales' }, [SCHEMA]],
    [{ [TIMEOUT]: '2s', [SCHEMA]: 'sales' }, [TIMEOUT, SCHEMA]],
  ])('the start fails with %j', async (settings, keys) => {
    expect((await failureOf(start(settings), PostgresSettingsError)).keys).toEqual(keys);
  });

  test('queries fail if the application starts without connecting', async () => {
    const { pool } = await start({ [TIMEOUT]: '2s', 'vernal.datasource.hikari.initialization-fail-timeout': -1 });

    await expect(pool.query('SELECT 1')).rejects.toThrow(PostgresSettingsError);
  });
});

test('the report gives the place of the setting and the statement that replaces it', async () => {
  const project = projectWith(['postgres'], { 'application.yml': `${TIMEOUT}: 2s` });

  const { stderr } = await project.run({ env: { DATABASE_URL: bouncers.ignores.url } });

  expect(stderr).toContain('application.yml:1:');
  expect(stderr).toContain('SET statement_timeout = 2000');
});

test('with no pooler, the same settings take effect next to PGOPTIONS', async () => {
  const source = `
    import { Runner } from '@vernal/boot';
    import { Pool } from '@vernal/starter-postgres';
    @Runner() export class Show {
      constructor(private readonly pool: Pool) {}
      async run() {
        const names = ['statement_timeout', 'search_path', 'lock_timeout'];
        const { rows } = await this.pool.query('SELECT current_setting(unnest($1::text[])) AS value', [names]);
        console.log(rows.map(({ value }) => value).join('|'));
      }
    }`;

  const { stdout } = await projectWith(['postgres'], { 'src/show.ts': source }).run({
    args: [`--${TIMEOUT}=2d`, `--${SCHEMA}="My Shop", public`],
    env: { DATABASE_URL: shop.server.url, PGOPTIONS: '-c lock_timeout=7s -c search_path=other' },
  });

  expect(stdout).toContain('2d|"My Shop", public|7s');
});
