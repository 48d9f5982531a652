// PostgreSQL cannot roll back a statement that runs outside a transaction. For those that cannot simply be repeated,
// the catalog tells whether an attempt took effect.
import type { SqlRunner } from '@vernal/autoconfigure/data';
import type { Statement } from '../sql/statements.js';

const CREATE_INDEX =
  /^CREATE (?:UNIQUE )?INDEX CONCURRENTLY (?:IF NOT EXISTS )?(?:(\S+) )?ON (?:ONLY )?(\S+(?: \. \S+)*)/d;
const DROP_INDEX = /^DROP INDEX CONCURRENTLY (?:IF EXISTS )?(\S+(?: \. \S+)*)/d;
const DETACH_PARTITION = /^ALTER TABLE .* DETACH PARTITION (.*) CONCURRENTLY$/d;
const GLOBAL_OBJECT = /^(?:CREATE|DROP) (DATABASE|TABLESPACE|SUBSCRIPTION) (?:IF EXISTS )?(\S+)/d;
const NAME_COLUMNS: Record<string, string> = { database: 'datname', tablespace: 'spcname', subscription: 'subname' };

interface CatalogRow {
  readonly id: string;
  /** The statement that cleans up after an attempt that did not finish. */
  readonly repair?: string | null;
}

/** The ids of the objects that a statement is about to add to or remove from. */
export async function snapshotBefore(session: SqlRunner, statement: Statement): Promise<string> {
  return (await affectedObjects(session, statement)).map(({ id }) => id).join(',');
}

/** Cleans up after an attempt, and gives `true` if the statement has taken effect. */
export async function recover(session: SqlRunner, statement: Statement, snapshot: string): Promise<boolean> {
  const before = snapshot.split(',').filter(Boolean);
  const isCreation = statement.outline.startsWith('CREATE');
  for (const { id, repair } of await affectedObjects(session, statement)) {
    if (repair && !(isCreation && before.includes(id))) await session.query(repair);
  }
  const now = (await affectedObjects(session, statement)).map(({ id }) => id);
  return isCreation ? now.some((id) => !before.includes(id)) : before.some((id) => !now.includes(id));
}

function affectedObjects(session: SqlRunner, statement: Statement): Promise<CatalogRow[]> {
  const created = capture(statement, CREATE_INDEX);
  if (created) {
    return session.query(
      `SELECT indexrelid::text AS id,
         CASE WHEN NOT indisvalid THEN 'DROP INDEX CONCURRENTLY ' || indexrelid::regclass END AS repair
       FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid
       WHERE indrelid = to_regclass($2) AND ($1::text IS NULL OR relname = (parse_ident($1))[1]::name)`,
      created,
    );
  }
  const dropped = capture(statement, DROP_INDEX);
  if (dropped) return session.query('SELECT oid::text AS id FROM pg_class WHERE oid = to_regclass($1)', dropped);
  const detached = capture(statement, DETACH_PARTITION);
  if (detached) {
    return session.query(
      `SELECT inhrelid::text AS id, CASE WHEN inhdetachpending THEN
         format('ALTER TABLE %s DETACH PARTITION %s FINALIZE', inhparent::regclass, inhrelid::regclass) END AS repair
       FROM pg_inherits WHERE inhrelid = to_regclass($1)`,
      detached,
    );
  }
  const [type, name] = capture(statement, GLOBAL_OBJECT) ?? [];
  if (!type) return Promise.resolve([]);
  const catalog = type.toLowerCase();
  const sql = `SELECT oid::text AS id FROM pg_${catalog} WHERE ${NAME_COLUMNS[catalog]} = (parse_ident($1))[1]::name`;
  return session.query(sql, [name]);
}

/** Matches a statement's outline, and gives each group as it was written. */
function capture({ outline, tokens }: Statement, pattern: RegExp): (string | null)[] | undefined {
  const tokenAt = (offset: number): number => outline.slice(0, offset).split(' ').length - 1;
  const groups = pattern.exec(outline)?.indices?.slice(1);
  return groups?.map((range) => (range ? tokens.slice(tokenAt(range[0]), tokenAt(range[1]) + 1).join('') : null));
}
