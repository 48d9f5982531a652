import fc from 'fast-check';
import { createProject } from '../../../../test/support/project.js';
import { inFolder, type TestDatabase } from './databases.js';

const insert = (step: string) => `INSERT INTO step VALUES ('${step}');`;

/** No statement here can run twice without an error or an extra row. */
const FILES = inFolder({
  'common/V1__steps.sql': `CREATE TABLE step (name text); ${insert('1')}`,
  'common/V2__two_transactions.sql': `BEGIN; ${insert('2a')} COMMIT; BEGIN; ${insert('2b')} COMMIT;`,
  'postgresql/V3__indexes.sql': `${insert('3a')} CREATE INDEX CONCURRENTLY old ON step (name); ${insert('3b')}
    CREATE INDEX CONCURRENTLY ON step (name); DROP INDEX CONCURRENTLY old;`,
  'sqlite/V3__indexes.sql': `PRAGMA foreign_keys = OFF; ${insert('3a')} VACUUM; ${insert('3b')}
    CREATE INDEX step_name_idx ON step (name); PRAGMA foreign_keys = ON;`,
  'common/V4__column.sql': `ALTER TABLE step ADD COLUMN note text; INSERT INTO step (name) VALUES ('4');`,
  'common/R__last.sql': "INSERT INTO step (name) VALUES ('R');",
});

/**
 * A replica holds its first statement until it is told to go, so that all begin together. It kills itself with SIGKILL
 * before, during or after the statement that `KILL_AT` counts to.
 */
const MAIN = `
  import { DatabaseInitializer, SqlDatabase } from '@vernal/autoconfigure/data';
  import { Application, bootstrap, Component, Order } from '@vernal/boot';
  import { once } from 'node:events';

  @Component()
  @Order(-1)
  class Saboteur extends DatabaseInitializer {
    async initialize(database) {
      let remaining = Number(process.env.KILL_AT);
      const kill = () => process.kill(process.pid, 'SIGKILL');
      const counted = (send) => async (...args) => {
        if (remaining-- !== 0) return send(...args);
        const sent = send(...args);
        if (process.env.KILL_WHEN === 'during') setImmediate(kill);
        await sent.finally(kill);
      };
      const withSession = database.withSession.bind(database);
      database.withSession = (work) =>
        withSession(({ query, execute }) => work({ query: counted(query), execute: counted(execute) }));
      console.log('Ready');
      await once(process.stdin.resume(), 'end');
    }
  }

  @Application({ scan: false, imports: [Saboteur] })
  class Replica {}
  const context = await bootstrap(Replica);
  console.log('Steps: ' + (await context.getBean(SqlDatabase).query('SELECT name FROM step')).length);
  await context.close();`;

/** About how many statements a replica sends if it applies every file itself. */
const STATEMENTS = { postgres: 260, sqlite: 150 };

/** Gives a test that starts three replicas on an empty database, and kills one. It tells whether the kill happened. */
export function createReplicaTest() {
  const names = ['boot', 'autoconfigure', 'starter-migrations', 'starter-postgres', 'starter-sqlite'];
  const project = createProject(
    {
      ...FILES,
      'src/main.ts': MAIN,
      'application.properties': 'spring.flyway.locations=classpath:db/migration/common,classpath:db/migration/{vendor}',
    },
    { manifest: { dependencies: Object.fromEntries(names.map((name) => [`@vernal/${name}`, '*'])) } },
  );

  return async (db: TestDatabase, seed: number): Promise<boolean> => {
    const choices = fc.tuple(
      fc.noBias(fc.nat(STATEMENTS[db.kind])),
      fc.constantFrom('during', 'after'),
      fc.noBias(fc.nat(9)),
    );
    const [[at, when, headStart]] = fc.sample(choices, { seed, numRuns: 1 });
    const [victim, ...others] = [{ KILL_AT: String(at), KILL_WHEN: when }, {}, {}].map((env) =>
      project.start({ env: { DATABASE_URL: db.url, ...env } }),
    );
    await Promise.all([victim, ...others].map(({ waitFor }) => waitFor(/Ready/)));

    victim.child.stdin.end();
    // Mostly the victim gets the lock first, so that it is killed in the middle of a file.
    if (headStart > 0) await victim.waitFor(new RegExp(`Applying V${Math.ceil(headStart / 3)}`)).catch(() => {});
    for (const { child } of others) child.stdin.end();
    const [killed, ...results] = await Promise.all([victim, ...others].map(({ exited }) => exited));

    for (const result of killed.signal ? results : [killed, ...results]) {
      expect(result).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('Steps: 7') });
    }
    expect(await db.column('SELECT name FROM step ORDER BY name')).toEqual(['1', '2a', '2b', '3a', '3b', '4', 'R']);
    expect(await db.applied()).toEqual([
      'V1__steps.sql',
      'V2__two_transactions.sql',
      'V3__indexes.sql',
      'V4__column.sql',
      'R__last.sql',
    ]);
    expect(await db.tables()).toEqual(['flyway_schema_history', 'step']);
    const indexes = {
      postgres:
        "SELECT indexrelid::regclass || CASE WHEN indisvalid THEN '' ELSE ' invalid' END FROM pg_index WHERE indrelid = 'step'::regclass",
      sqlite: "SELECT name FROM sqlite_master WHERE type = 'index' AND tbl_name = 'step'",
    };
    expect(await db.column(indexes[db.kind])).toEqual(['step_name_idx']);
    return killed.signal === 'SIGKILL';
  };
}
