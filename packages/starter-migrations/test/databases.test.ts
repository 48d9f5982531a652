import { SqlDatabase } from '@vernal/autoconfigure/data';
import { Component, PostConstruct } from '@vernal/boot';
import {
  MigrationFailedError,
  MigrationFileError,
  MigrationHistoryError,
  MigrationLockError,
  Migrations,
} from '@vernal/starter-migrations';
import fc from 'fast-check';
import { Client } from 'pg';
import { eventually, failureOf } from '../../../test/support/data.js';
import { type PostgresServer, startPgBouncer, startPostgres } from '../../../test/support/servers.js';
import { createDatabase, databaseOf, type TestDatabase } from './support/databases.js';

let server: PostgresServer;
let db: TestDatabase;
beforeAll(async () => {
  server = await startPostgres();
});

const V1 = { 'V1__create_plant.sql': 'CREATE TABLE plant (name text);\n' };
const V2 = { 'V2__add_tulip.sql': "INSERT INTO plant VALUES ('tulip');\n" };
const V3 = { 'V3__add_rose.sql': "INSERT INTO plant VALUES ('rose');\n" };
const plants = () => db.column('SELECT name FROM plant');

/** The first of the problems that stop a start. */
function historyProblem(...args: Parameters<TestDatabase['start']>) {
  const start = db.start(...args).catch((error) => Promise.reject(error.cause));
  return failureOf(start, MigrationHistoryError);
}

describe.each(['postgres', 'sqlite'] as const)('on %s', (kind) => {
  beforeEach(async () => {
    db = await createDatabase(kind, server);
  });

  test('migrates before a start-up hook gets the database, and only once', async () => {
    const seen: unknown[] = [];
    @Component({ inject: [SqlDatabase] })
    class Garden {
      constructor(private readonly database: SqlDatabase) {}
      @PostConstruct() async load() {
        seen.push(...(await this.database.query('SELECT name FROM plant')));
      }
    }

    await db.start({ ...V1, ...V2 }, {}, [Garden]);
    await db.start({ ...V1, ...V2 }, {}, [Garden]);

    expect(seen).toEqual([{ name: 'tulip' }, { name: 'tulip' }]);
  });

  test('applies versions in numeric order, and then the repeatable files that changed', async () => {
    const add = (name: string) => `INSERT INTO plant VALUES ('${name}')`;
    const files = {
      ...V1,
      'V10__c.sql': add('c'),
      'V2_1__b.sql': add('b'),
      'more/V2.sql': add('a'),
      'R__y.sql': add('y'),
    };

    await db.start({ ...files, 'R__x.sql': add('x') });
    await db.start({ ...files, 'R__x.sql': add('z'), 'V11__empty.sql': '-- Nothing yet.' });

    expect(await plants()).toEqual(['a', 'b', 'c', 'x', 'y', 'z']);
    expect((await db.applied()).slice(1)).toEqual([
      'more/V2.sql',
      'V2_1__b.sql',
      'V10__c.sql',
      'R__x.sql',
      'R__y.sql',
      'V11__empty.sql',
      'R__x.sql',
    ]);
  });

  test("writes Flyway's columns and checksum", async () => {
    await db.start(
      { 'V1_02__two_words.sql': '-- é\r\nSELECT 1;\r\n', 'R__nothing.sql': '' },
      { 'installed-by': 'ada' },
    );

    const shared = {
      type: 'SQL',
      installed_by: 'ada',
      execution_time: expect.any(Number),
      installed_on: expect.anything(),
    };
    const success = kind === 'postgres' ? true : 1;
    expect(await db.query('SELECT * FROM flyway_schema_history ORDER BY 1')).toEqual([
      {
        ...shared,
        success,
        installed_rank: 1,
        version: '1.02',
        description: 'two words',
        script: 'V1_02__two_words.sql',
        checksum: -923021905,
      },
      {
        ...shared,
        success,
        installed_rank: 2,
        version: null,
        description: 'nothing',
        script: 'R__nothing.sql',
        checksum: 0,
      },
    ]);
  });

  test('continues a history that Flyway wrote, under the keys of Spring Boot', async () => {
    await db.query(`
      CREATE TABLE plant (name text);
      CREATE TABLE schema_version (
        installed_rank INT NOT NULL PRIMARY KEY, version VARCHAR(50), description VARCHAR(200) NOT NULL,
        type VARCHAR(20) NOT NULL, script VARCHAR(1000) NOT NULL, checksum INT, installed_by VARCHAR(100) NOT NULL,
        installed_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP, execution_time INT NOT NULL, success BOOLEAN NOT NULL);
      INSERT INTO schema_version
        (installed_rank, version, description, type, script, checksum, installed_by, execution_time, success) VALUES
        (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"public"', NULL, 'app', 0, true),
        (1, '1', '<< Flyway Baseline >>', 'BASELINE', '<< Flyway Baseline >>', NULL, 'app', 0, true),
        (2, '1.1', 'digits', 'SQL', 'V1.1__digits.sql', -873187034, 'app', 5, true),
        (3, '1.2', 'Rehash', 'JDBC', 'db.migration.V1_2__Rehash', NULL, 'app', 5, true),
        (4, '1.3', 'gone', 'SQL', 'V1.3__gone.sql', 7, 'app', 5, true),
        (5, '1.3', 'gone', 'DELETE', 'V1.3__gone.sql', 7, 'app', 0, true)`);

    // -873187034 is CRC-32's published check value for "123456789", as a signed integer.
    await db.start(
      { ...V1, 'V1.1__digits.sql': '1234\r\n56789\n', ...V2 },
      { 'spring.flyway.table': 'schema_version' },
    );

    expect(await plants()).toEqual(['tulip']);
    expect(await db.column('SELECT script FROM schema_version WHERE installed_rank > 5')).toEqual([
      'V2__add_tulip.sql',
    ]);
  });

  test('names the line of a failed statement, and keeps nothing of its file', async () => {
    const broken =
      "CREATE TABLE bed (name text);\n\n-- A comment; with a semicolon\nINSERT INTO nowhere\nVALUES ('x');";

    const error = await failureOf(db.start({ ...V1, 'V2__beds.sql': broken }), MigrationFailedError);

    expect(error).toMatchObject({ file: 'db/migration/V2__beds.sql', line: 4 });
    expect(error.message).toMatch(/(relation "nowhere" does not exist|no such table: nowhere)[^]*Nothing of this file/);
    expect(await db.tables()).toEqual(['flyway_schema_history', 'plant']);
    await db.start({ ...V1, 'V2__beds.sql': broken.replace('nowhere', 'bed') });
    expect(await db.column('SELECT name FROM bed')).toEqual(['x']);
  });

  test('ends statements only at their own semicolons', async () => {
    const bodies = {
      postgres: `CREATE FUNCTION one() RETURNS text LANGUAGE sql BEGIN ATOMIC SELECT 1; SELECT CASE WHEN true THEN 'a' END; END;
        CREATE PROCEDURE nothing() LANGUAGE sql BEGIN ATOMIC END;
        CREATE RULE twice AS ON INSERT TO "a;b" DO (INSERT INTO plant VALUES (one()); INSERT INTO plant VALUES (E'\\';'));
        /* ; /* ; */ ' */ INSERT INTO "a;b" SELECT $x$ $$; $x$ AS a$x$;`,
      sqlite: `CREATE TRIGGER twice AFTER INSERT ON [a;b] BEGIN
          INSERT INTO plant SELECT CASE WHEN 1 THEN 'a' END; INSERT INTO plant VALUES (''';'); END;
        /* ; /* ' */ INSERT INTO \`a;b\` VALUES ('\\');`,
    };
    const pieces = fc.constantFrom(';', "'", '"', '--', '/*', '*/', '$$', '\\', '\n', 'END', 'COMMIT', '(', ' ', 'é');
    const texts = fc.sample(fc.string({ unit: pieces }), { seed: 1, numRuns: 200 });
    const inserts = texts.map((text) => {
      const comment = text.replaceAll('\n', ' ');
      return `INSERT INTO plant -- ${comment}\nVALUES ('${text.replaceAll("'", "''")}');;`;
    });

    // The last statement only runs if it was told apart from the others.
    const sql = `CREATE TABLE "a;b" (x text); ${bodies[kind]} ${inserts
      .map((each) => `${each} COMMIT;`)
      .slice(0, 5)
      .join('')} ${inserts.slice(5).join('')} VACUUM`;
    await db.start({ ...V1, 'V2__awkward.sql': sql });

    expect(await plants()).toEqual(['a', "';", ...texts]);
  });

  test('names the file whose commit fails', async () => {
    const sql = `CREATE TABLE bed (id int PRIMARY KEY, next int REFERENCES bed DEFERRABLE INITIALLY DEFERRED);
      INSERT INTO bed VALUES (1, 2);`;

    expect(await failureOf(db.start({ 'V1__beds.sql': sql }), MigrationFailedError)).toMatchObject({ line: 2 });
    expect(await db.tables()).toEqual([]);
  });

  test('resumes a file with several transactions after the last that was committed', async () => {
    const file = (first: string, table: string) => ({
      ...V1,
      'V2__two.sql': `BEGIN;\nINSERT INTO plant VALUES ('${first}');\nCOMMIT;\nBEGIN;\nINSERT INTO ${table} VALUES ('b');\nCOMMIT;`,
    });

    expect((await failureOf(db.start(file('a', 'typo')), MigrationFailedError)).message).toMatch(
      /before line 5 were committed/,
    );
    expect((await historyProblem(file('other', 'plant'))).message).toMatch(/partly applied/);
    await db.start(file('a', 'plant'));

    expect(await plants()).toEqual(['a', 'b']);
    expect(await db.tables()).toEqual(['flyway_schema_history', 'plant']);
  });

  test('stops if a partly applied file was given another version', async () => {
    const firstPart = "INSERT INTO plant VALUES ('tulip'); COMMIT;";
    await failureOf(db.start({ ...V1, 'V2__fill.sql': `${firstPart} SELECT typo` }), MigrationFailedError);

    const problem = await historyProblem({ ...V1, 'V3__fill.sql': `${firstPart} SELECT 1` });

    expect(problem).toMatchObject({ reason: 'missing', message: expect.stringContaining('V 2 is partly applied') });
    expect(await plants()).toEqual(['tulip']);
  });

  test("does not let a file's temporary table hide a real one from the next file", async () => {
    await db.start({ ...V1, 'V1_1__scratch.sql': 'CREATE TEMP TABLE plant (name text)', ...V2 });

    expect(await plants()).toEqual(['tulip']);
  });

  test('stops for a changed, renamed, missing or out-of-order file, and applies nothing', async () => {
    const V4 = { 'V4__new.sql': 'DELETE FROM plant' };
    await db.start({ ...V1, ...V3, 'R__view.sql': '' });
    const all = { ...V1, ...V3, ...V4, 'R__view.sql': '' };
    const without = (name: string) => Object.fromEntries(Object.entries(all).filter(([each]) => each !== name));

    const problems = [
      await historyProblem({ ...all, 'V3__add_rose.sql': 'SELECT 1' }),
      await historyProblem({ ...without('V3__add_rose.sql'), 'V3__rose.sql': V3['V3__add_rose.sql'] }),
      await historyProblem(without('V1__create_plant.sql')),
      await historyProblem(without('R__view.sql')),
      await historyProblem({ 'README.md': '' }),
      await historyProblem({ ...all, ...V2 }),
    ];

    expect(problems.map(({ reason }) => reason)).toEqual([
      'changed',
      'renamed',
      'missing',
      'missing',
      'missing',
      'out-of-order',
    ]);
    expect(problems[0].message).toMatch(/V3__add_rose.sql has changed[^]*Restore the file/);
    expect(problems[5].message).toMatch(/V2__add_tulip.sql is out of order[^]*a version above 3/);
    expect(await plants()).toEqual(['rose']);
    await db.start({ ...without('V4__new.sql'), ...V2 }, { 'out-of-order': true });
    expect(await plants()).toEqual(['rose', 'tulip']);
  });

  test('lets the previous release start on a newer schema, unless that is ruled out', async () => {
    await db.start({ ...V1, ...V2, 'R__new.sql': '' });

    await db.start(V1);

    expect(await historyProblem(V1, { 'ignore-migration-patterns': '' })).toMatchObject({ reason: 'missing' });
  });

  test('stops for tables with no history, until a baseline is set', async () => {
    await db.query('CREATE TABLE plant (name text)');

    expect((await historyProblem({ ...V1, ...V2, ...V3 })).message).toMatch(
      /has tables \(plant\)[^]*baseline-on-migrate/,
    );
    expect(await db.tables()).toEqual(['plant']);
    await db.start({ ...V1, ...V2, ...V3 }, { 'baseline-on-migrate': true, 'baseline-version': 2 });

    expect(await db.applied()).toEqual(['<< Flyway Baseline >>', 'V3__add_rose.sql']);
  });

  test('starts an empty database from a baseline file, and stops at the target', async () => {
    const files = { ...V1, ...V2, ...V3, 'B2__all.sql': 'CREATE TABLE plant (name text)', 'V4__later.sql': '' };

    await db.start(files, { target: 3 });
    await db.start(files, { target: 3 });

    expect(await db.applied()).toEqual(['B2__all.sql', 'V3__add_rose.sql']);
  });

  test('replaces placeholders, and applies a repeatable file again when one of its values changes', async () => {
    const files = { ...V1, 'R__seed.sql': "\nINSERT INTO plant VALUES ('${Flower} ${flyway:filename}')" };

    expect((await failureOf(db.start(files), MigrationFileError)).message).toMatch(/\$\{Flower\}[^]*R__seed.sql:2/);
    for (const flower of ['iris', 'iris', '$&']) await db.start(files, { 'vernal.flyway.placeholders.flower': flower });
    await db.start(files, { 'placeholder-replacement': false });

    expect(await plants()).toEqual(['iris R__seed.sql', '$& R__seed.sql', '${Flower} ${flyway:filename}']);
  });

  test('only validates if asked to, and reports and repairs through its bean', async () => {
    expect(await historyProblem(V1, { 'on-start': 'validate' })).toMatchObject({ reason: 'pending' });
    expect(await db.tables()).toEqual([]);
    await db.start({ ...V1, ...V2, ...V3 });
    const edited = { 'V1__create_plant.sql': '-- Edited', ...V3 };
    const context = await db.start(edited, { 'validate-on-migrate': false, 'on-start': 'validate' });
    const [migrations, database] = [context.getBean(Migrations), databaseOf(context)];
    await db.query("UPDATE flyway_schema_history SET success = false WHERE version = '3'");

    const { version, migrations: found } = await migrations.status(database);
    expect([version, ...found.map(({ state }) => state)]).toEqual(['2', 'changed', 'missing', 'failed']);
    expect(await migrations.repair(database)).toHaveLength(3);
    await db.start(edited);

    expect(await plants()).toEqual(['tulip', 'rose', 'rose']);
  });
});

describe('on PostgreSQL', () => {
  beforeEach(async () => {
    db = await createDatabase('postgres', server);
  });

  const INDEX = 'CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS "By name" ON public.plant (name)';
  const indexes = () => db.query("SELECT indisvalid FROM pg_index WHERE indrelid = 'plant'::regclass");

  async function connect() {
    const client = new Client(db.url);
    await client.connect();
    return client;
  }
  const waitUntilBlocked = () =>
    eventually(async () => expect(await db.query('SELECT FROM pg_locks WHERE NOT granted')).toHaveLength(1));

  test("takes a schema that has only the scheduler's table to be empty", async () => {
    const fresh = await createDatabase('postgres', server);
    await fresh.query('CREATE TABLE vernal_scheduler_lock (name text)');

    await fresh.start(V1, { 'baseline-on-migrate': true });

    expect(await fresh.applied()).toEqual(Object.keys(V1));
  });

  test('gives the line within a statement', async () => {
    const sql = "SELECT 1;\nSELECT '🌷🌷🌷🌷',\n  oops\n;";

    expect(await failureOf(db.start({ 'V1__a.sql': sql }), MigrationFailedError)).toMatchObject({ line: 3 });
  });

  test('leaves no invalid index when a concurrent build fails', async () => {
    const files = { ...V1, 'V2__index.sql': `INSERT INTO plant VALUES ('a'), ('a');\n${INDEX};\nVACUUM plant;` };

    expect((await failureOf(db.start(files), MigrationFailedError)).message).toMatch(
      /line 2.*Key \(name\)=\(a\) is duplicated/,
    );
    expect(await indexes()).toEqual([]);
    await db.query('DELETE FROM plant');
    await db.start(files);

    expect([await plants(), await indexes()]).toEqual([[], [{ indisvalid: true }]]);
  });

  test.each([INDEX, 'CREATE INDEX CONCURRENTLY ON plant (name)'])(
    'recovers from a session that ends during %s',
    async (sql) => {
      await db.start(V1);
      const writer = await connect();
      await writer.query("BEGIN; INSERT INTO plant VALUES ('a')");
      const failure = failureOf(db.start({ ...V1, 'V2__index.sql': sql }), MigrationFailedError);
      await waitUntilBlocked();
      await db.query('SELECT pg_terminate_backend(pid) FROM pg_locks WHERE NOT granted');
      await Promise.all([failure, writer.end()]);
      expect(await indexes()).toEqual([{ indisvalid: false }]);

      await db.start({ ...V1, 'V2__index.sql': sql });

      expect(await indexes()).toEqual([{ indisvalid: true }]);
    },
  );

  test("waits for Flyway's lock, names its holder at the limit, and needs no lock if nothing is pending", async () => {
    await db.start(V1);
    const flyway = await connect();
    // "Flyway" as a number, plus Java's hash code of "public"."flyway_schema_history".
    const { rows } = await flyway.query('SELECT pg_backend_pid() AS pid, pg_advisory_lock(77433833903597)');

    await db.start(V1);
    const error = await failureOf(db.start({ ...V1, ...V2 }, { 'lock-retry-count': 0 }), MigrationLockError);
    const waiting = db.start({ ...V1, ...V2 });
    await eventually(async () =>
      expect(await db.query("SELECT FROM pg_stat_activity WHERE query = 'ROLLBACK'")).toHaveLength(1),
    );
    expect(await plants()).toEqual([]);
    await flyway.end();
    await waiting;

    expect(error.message).toContain(`pid ${rows[0].pid}`);
    expect(await plants()).toEqual(['tulip']);
  });

  test('cancels a statement that is running when the application is stopped', async () => {
    const context = await db.start(V1);
    const blocker = await connect();
    await blocker.query(
      'BEGIN; DELETE FROM flyway_schema_history; DROP TABLE plant; COMMIT; BEGIN; CREATE TABLE plant ()',
    );
    const migrating = context
      .getBean(Migrations)
      .migrate(databaseOf(context))
      .catch((error) => error.name);
    await waitUntilBlocked();

    await context.close();

    expect([await migrating, context.shutdownProblems]).toEqual(['AbortError', []]);
    await blocker.end();
  });

  test("does not let a file's settings or role reach the history or the next file", async () => {
    await db.query('CREATE ROLE gardener');
    const dump =
      "SELECT pg_catalog.set_config('search_path', '', false);\nCREATE TABLE public.plant (name text);\nSET ROLE gardener;";

    await db.start({
      'V1__dump.sql': dump,
      ...V2,
      'V2.5__steps.sql': 'SET ROLE gardener; COMMIT; SELECT 1; COMMIT; SET search_path = x',
      ...V3,
    });

    expect(await plants()).toEqual(['tulip', 'rose']);
  });

  test('creates and uses the configured schema', async () => {
    await db.query('CREATE TABLE unrelated ()');

    await db.start({ ...V1, 'V2__index.sql': 'CREATE INDEX CONCURRENTLY ON plant (name)' }, { schemas: 'Garden,shed' });
    await db.start(V1, { 'vernal.datasource.hikari.schema': 'yard' });

    expect(await db.column("SELECT schemaname FROM pg_tables WHERE tablename = 'plant' ORDER BY 1")).toEqual([
      'Garden',
      'yard',
    ]);
    expect(await db.tables()).toEqual(['unrelated']);
  });

  test('runs a file outside a transaction if its .conf file says so, whatever the time-outs', async () => {
    const sql = "DO $$ BEGIN INSERT INTO plant VALUES ('a'); COMMIT; PERFORM pg_sleep(0.3); END $$";
    const files = { ...V1, 'V2__batch.sql': sql, 'V2__batch.sql.conf': 'executeInTransaction=false\r\n' };

    await db.start(files, {
      'vernal.datasource.statement-timeout': 200,
      'vernal.datasource.hikari.maximum-pool-size': 1,
    });

    expect(await plants()).toEqual(['a']);
  });

  test('migrates once through PgBouncer, and leaves no lock or setting in its sessions', async () => {
    const bouncer = await startPgBouncer(server);
    const DATABASE_URL = db.url.replace(`:${server.port}/`, `:${bouncer.port}/`);
    const files = { ...V1, ...V2, 'V3__path.sql': 'SET search_path = x', 'V4__index.sql': INDEX };

    const contexts = await Promise.all([1, 2, 3].map(() => db.start(files, { DATABASE_URL })));

    for (const context of contexts) expect(await databaseOf(context).query('SELECT name FROM plant')).toHaveLength(1);
    expect(await db.query("SELECT FROM pg_locks WHERE locktype = 'advisory'")).toEqual([]);
  });
});

test('SQLite rebuilds a table with foreign keys off, and has them on again afterwards', async () => {
  db = await createDatabase('sqlite');
  const files = {
    'V1__tables.sql': `CREATE TABLE bed (id int PRIMARY KEY);
      CREATE TABLE plant (name text, bed int REFERENCES bed ON DELETE CASCADE);
      INSERT INTO bed VALUES (1); INSERT INTO plant VALUES ('tulip', 1);`,
    'V2__rebuild.sql': `PRAGMA foreign_keys = OFF;
      CREATE TABLE new_bed (id int PRIMARY KEY NOT NULL); INSERT INTO new_bed SELECT id FROM TYPO;
      DROP TABLE bed; ALTER TABLE new_bed RENAME TO bed; VACUUM;`,
  };

  await failureOf(db.start(files), MigrationFailedError);
  const context = await db.start({ ...files, 'V2__rebuild.sql': files['V2__rebuild.sql'].replace('TYPO', 'bed') });

  expect(await plants()).toEqual(['tulip']);
  expect(await databaseOf(context).query('PRAGMA foreign_keys')).toEqual([{ foreign_keys: 1 }]);
});

describe('SQLite with foreign keys off', () => {
  const BEDS = {
    'V1__beds.sql': `CREATE TABLE bed (id INTEGER PRIMARY KEY); INSERT INTO bed VALUES (1);
      CREATE TABLE plant (name text, bed REFERENCES bed ON DELETE CASCADE); INSERT INTO plant VALUES ('tulip', 1);`,
  };
  beforeEach(async () => {
    db = await createDatabase('sqlite');
  });

  test.each(['foreign_keys = OFF', 'main.foreign_keys(0)'])('resumes a file with PRAGMA %s in force', async (off) => {
    const file = (sql: string) => ({ ...BEDS, 'V2__drop.sql': `PRAGMA ${off}; ${sql}; DROP TABLE bed;` });
    await failureOf(db.start(file('SELECT typo')), MigrationFailedError);

    await db.start(file('SELECT 1'));

    expect(await plants()).toEqual(['tulip']);
  });

  test('fails a file whose own check finds a broken reference', async () => {
    const file = (sql: string) => ({
      ...BEDS,
      'V2__change.sql': `PRAGMA foreign_keys = OFF; ${sql};\nPRAGMA foreign_key_check;`,
    });

    const error = await failureOf(db.start(file('DELETE FROM bed')), MigrationFailedError);

    expect(error).toMatchObject({
      line: 2,
      message: expect.stringContaining('a row of plant refers to no row of bed'),
    });
    expect(await db.column('SELECT id FROM bed')).toEqual([1]);
    await db.start(file('INSERT INTO bed VALUES (2)'));
  });
});
