import { ConditionalOnBean } from '@vernal/autoconfigure';
import { PostConstruct, Repository } from '@vernal/boot';
import { Pool, Transactions } from '@vernal/starter-postgres';
import { type Note, NoteStore } from './note-store.js';

/** On when there is a pool, which the starter supplies once a URL is set. */
@Repository()
@ConditionalOnBean(Pool)
export class PostgresNoteStore extends NoteStore {
  constructor(private readonly db: Transactions) {
    super();
  }

  /** The port opens only after this has resolved. The lock makes replicas that start together take turns. */
  @PostConstruct()
  async createTable(): Promise<void> {
    await this.db.run(async () => {
      await this.db.query("SELECT pg_advisory_xact_lock(hashtext('note'))");
      await this.db.query('CREATE TABLE IF NOT EXISTS note (id serial PRIMARY KEY, text text NOT NULL)');
    });
  }

  async add(text: string): Promise<Note> {
    const { rows } = await this.db.query<Note>('INSERT INTO note (text) VALUES ($1) RETURNING id, text', [text]);
    return rows[0];
  }

  async find(id: number): Promise<Note | undefined> {
    const { rows } = await this.db.query<Note>('SELECT id, text FROM note WHERE id = $1', [id]);
    return rows[0];
  }

  async list(limit: number, before = Number.MAX_SAFE_INTEGER): Promise<Note[]> {
    const sql = 'SELECT id, text FROM note WHERE id < $1::bigint ORDER BY id DESC LIMIT $2';
    const { rows } = await this.db.query<Note>(sql, [before, limit]);
    return rows;
  }

  async remove(id: number): Promise<boolean> {
    const { rowCount } = await this.db.query('DELETE FROM note WHERE id = $1', [id]);
    return rowCount === 1;
  }
}
