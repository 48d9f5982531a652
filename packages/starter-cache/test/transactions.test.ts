import { Service } from '@vernal/boot';
import { Cacheable, CacheEvict, CachePut } from '@vernal/starter-cache';
import { PostgresAutoConfiguration, Transactional, Transactions } from '@vernal/starter-postgres';
import { SqliteAutoConfiguration, SqliteTransactions } from '@vernal/starter-sqlite';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';
import { startCatalog } from './support.js';

@Service()
class Names {
  constructor(readonly db: Transactions) {}

  @Cacheable('names')
  async find(id: number): Promise<string> {
    return (await this.db.query('SELECT name FROM names WHERE id = $1', [id])).rows[0].name;
  }

  @CachePut('names', { key: (id) => id })
  @Transactional()
  async rename(id: number, name: string): Promise<string> {
    await this.db.query('UPDATE names SET name = $2 WHERE id = $1', [id, name]);
    return name;
  }

  @CachePut('names', { key: () => 1 })
  @Transactional({ propagation: 'requires-new' })
  async putAlone(work: () => Promise<string>): Promise<string> {
    return work();
  }

  @CacheEvict('names', { key: () => 1 })
  @Transactional({ propagation: 'requires-new' })
  async evictAlone(work: () => Promise<string>): Promise<string> {
    return work();
  }

  @Cacheable('reports', { key: () => 1 })
  @CacheEvict('names', { key: () => 1 })
  @Transactional({ propagation: 'requires-new' })
  async cacheAndEvictAlone(work: () => Promise<string>): Promise<string> {
    return work();
  }

  @CacheEvict('names', { allEntries: true })
  async renameAll(name: string): Promise<void> {
    await this.db.query('UPDATE names SET name = $1', [name]);
  }
}

describe('on PostgreSQL', () => {
  let server: PostgresServer;
  beforeAll(async () => {
    server = await startPostgres();
  });

  async function start() {
    const { context, manager } = await startCatalog([PostgresAutoConfiguration, Names], { DATABASE_URL: server.url });
    const names = context.getBean(Names);
    await names.db.query("DROP TABLE IF EXISTS names; CREATE TABLE names AS SELECT 1 AS id, 'old' AS name");
    return { names, db: names.db, cache: manager.getCache('names') };
  }

  test.each(['put', 'eviction'])('a transaction reads its own write, and others wait for its %s', async (kind) => {
    const { names, db, cache } = await start();
    await names.find(1);
    let afterCommit: unknown;

    await db.run(async () => {
      db.current!.afterCompletion(async () => (afterCommit = await names.find(1)));
      await (kind === 'put' ? names.rename(1, 'new') : names.renameAll('new'));
      expect([await names.find(1), await db.outside(() => cache.get(1))]).toEqual(['new', 'old']);
    });
    expect([afterCommit, await names.find(1)]).toEqual(['new', 'new']);
  });

  test.each(['putAlone', 'evictAlone', 'cacheAndEvictAlone'] as const)(
    "%s writes when its own transaction commits: before the listeners, and whatever becomes of the caller's",
    async (method) => {
      const { names, db } = await start();
      await names.find(1);
      let afterCommit: unknown;
      const rename = async () => {
        db.current!.afterCompletion(async () => (afterCommit = await names.find(1)));
        await db.query("UPDATE names SET name = 'new'");
        return 'new';
      };

      const caller = db.run(async () => {
        await names[method](rename);
        throw new Error('undo');
      });
      await expect(caller).rejects.toThrow('undo');
      expect([afterCommit, await names.find(1)]).toEqual(['new', 'new']);
    },
  );

  test('nothing of a transaction or savepoint that is rolled back is cached', async () => {
    const { names, db, cache } = await start();
    const fail = async () => {
      await db.query("UPDATE names SET name = 'uncommitted'");
      expect(await Promise.all([names.find(1), db.outside(() => names.find(1))])).toEqual(['uncommitted', 'old']);
      await names.rename(1, 'uncommitted');
      throw new Error('undo');
    };

    await expect(db.run(fail)).rejects.toThrow('undo');
    expect(await cache.get(1)).toBe('old');
    await cache.clear();
    await db.run(() => expect(db.run(fail, { propagation: 'nested' })).rejects.toThrow('undo'));
    expect(await cache.get(1)).toBe('old');
  });
});

test('on SQLite, sync methods wait for the commit too', async () => {
  @Service()
  class Settings {
    @Cacheable('settings') get(_name: string): string {
      return 'loaded';
    }
    @CachePut('settings', { key: (name) => name }) set(_name: string, value: string): string {
      return value;
    }
  }
  const { context } = await startCatalog([SqliteAutoConfiguration, Settings], { DATABASE_URL: 'sqlite::memory:' });
  const [settings, db] = [context.getBean(Settings), context.getBean(SqliteTransactions)];
  const undone = () => {
    settings.set('a', 'undone');
    throw new Error('undo');
  };

  db.run(() => settings.set('a', 'committed'));
  expect(() => db.run(undone)).toThrow('undo');
  expect(settings.get('a')).toBe('committed');
});
