import { type MigrationConnection, quote } from '../databases/connection.js';

/** What is written for a migration. */
export interface HistoryEntry {
  readonly version: string | undefined;
  readonly description: string;
  /** `SQL` for a file. Flyway also writes others, such as `BASELINE`, `SCHEMA`, `JDBC` and `DELETE`. */
  readonly type: string;
  readonly script: string;
  readonly checksum: number | undefined;
}

/** A row of the history table. */
export interface HistoryRow extends HistoryEntry {
  readonly rank: number;
  readonly installedOn: string;
  readonly success: boolean;
}

type StoredRow = Record<'description' | 'type' | 'script' | 'installed_on', string> &
  Record<'installed_rank' | 'checksum' | 'success', unknown> & { version: string | null };

/** Flyway's history table. Its columns and values are stored data. */
export class HistoryTable {
  readonly #table: string;

  constructor(
    private readonly connection: MigrationConnection,
    readonly name: string,
    private readonly installedBy: string,
  ) {
    this.#table = `${quote(connection.info.schema)}.${quote(name)}`;
  }

  /** The rows, oldest first, or `undefined` if there is no table. */
  async read(): Promise<HistoryRow[] | undefined> {
    if (!(await this.connection.hasTable(this.name))) return undefined;
    const rows = await this.connection.query<StoredRow>(
      `SELECT installed_rank, version, description, type, script, checksum, success,
         CAST(installed_on AS TEXT) AS installed_on
       FROM ${this.#table} ORDER BY installed_rank`,
    );
    return rows.map(({ version, description, type, script, ...row }) => ({
      rank: Number(row.installed_rank),
      version: version ?? undefined,
      description,
      type,
      script,
      checksum: row.checksum === null ? undefined : Number(row.checksum),
      installedOn: row.installed_on.slice(0, 19),
      success: Boolean(row.success),
    }));
  }

  async create(): Promise<void> {
    const { kind, timestampColumn } = this.connection;
    await this.connection.execute(`
      CREATE TABLE ${this.#table} (
        "installed_rank" INT NOT NULL CONSTRAINT ${quote(`${this.name}_pk`)} PRIMARY KEY,
        "version" VARCHAR(50),
        "description" VARCHAR(200) NOT NULL,
        "type" VARCHAR(20) NOT NULL,
        "script" VARCHAR(1000) NOT NULL,
        "checksum" INT,
        "installed_by" VARCHAR(100) NOT NULL,
        "installed_on" ${timestampColumn},
        "execution_time" INT NOT NULL,
        "success" BOOLEAN NOT NULL
      )`);
    const table = kind === 'sqlite' ? quote(this.name) : this.#table;
    await this.connection.execute(`CREATE INDEX ${quote(`${this.name}_s_idx`)} ON ${table} ("success")`);
  }

  async add({ version, description, type, script, checksum }: HistoryEntry, milliseconds = 0): Promise<void> {
    await this.connection.query(
      `INSERT INTO ${this.#table}
         (installed_rank, version, description, type, script, checksum, installed_by, execution_time, success)
       VALUES ((SELECT coalesce(max(installed_rank), 0) + 1 FROM ${this.#table}), $1, $2, $3, $4, $5, $6, $7, true)`,
      [version, description, type, script, checksum, this.installedBy, Math.round(milliseconds)],
    );
  }

  async update(rank: number, { description, type, script, checksum }: HistoryEntry): Promise<void> {
    await this.connection.query(
      `UPDATE ${this.#table} SET description = $2, type = $3, script = $4, checksum = $5 WHERE installed_rank = $1`,
      [rank, description, type, script, checksum],
    );
  }

  async remove(rank: number): Promise<void> {
    await this.connection.query(`DELETE FROM ${this.#table} WHERE installed_rank = $1`, [rank]);
  }
}
