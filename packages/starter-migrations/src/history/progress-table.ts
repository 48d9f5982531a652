import { type MigrationConnection, quote } from '../databases/connection.js';

/** How far a file with several steps has come. */
export interface Progress {
  /** How many of its statements have been committed. */
  readonly done: number;
  /** The checksum of those statements. */
  readonly checksum: number;
  /** Set while the next statement runs outside a transaction: what is needed to recover from its interruption. */
  readonly snapshot: string | null;
}

/** A table beside the history table, which exists only while a file is partly applied. It is stored data. */
export class ProgressTable {
  readonly name: string;
  readonly #table: string;

  constructor(
    private readonly connection: MigrationConnection,
    historyTable: string,
  ) {
    // PostgreSQL cuts a name off at 63 bytes.
    this.name = `${historyTable.slice(0, 54)}_progress`;
    this.#table = `${quote(connection.info.schema)}.${quote(this.name)}`;
  }

  async read(migration: string): Promise<Progress | undefined> {
    if (!(await this.connection.hasTable(this.name))) return undefined;
    const sql = `SELECT done, checksum, snapshot FROM ${this.#table} WHERE migration = $1`;
    const [row] = await this.connection.query<Progress>(sql, [migration]);
    return row && { done: Number(row.done), checksum: Number(row.checksum), snapshot: row.snapshot };
  }

  /** The migrations that are partly applied. */
  async list(): Promise<string[]> {
    if (!(await this.connection.hasTable(this.name))) return [];
    const sql = `SELECT migration FROM ${this.#table} WHERE done > 0`;
    return (await this.connection.query<{ migration: string }>(sql)).map(({ migration }) => migration);
  }

  async write(migration: string, { done, checksum, snapshot }: Progress): Promise<void> {
    await this.connection.execute(
      `CREATE TABLE IF NOT EXISTS ${this.#table}
         (migration TEXT PRIMARY KEY, done INT NOT NULL, checksum INT NOT NULL, snapshot TEXT)`,
    );
    await this.connection.query(
      `INSERT INTO ${this.#table} VALUES ($1, $2, $3, $4)
       ON CONFLICT (migration) DO UPDATE SET done = $2, checksum = $3, snapshot = $4`,
      [migration, done, checksum, snapshot],
    );
  }

  /** Removes a migration's row, and the table with its last row. */
  async remove(migration: string): Promise<void> {
    if (!(await this.connection.hasTable(this.name))) return;
    await this.connection.query(`DELETE FROM ${this.#table} WHERE migration = $1`, [migration]);
    const others = await this.connection.query(`SELECT 1 FROM ${this.#table}`);
    if (others.length === 0) await this.connection.execute(`DROP TABLE ${this.#table}`);
  }
}
