import { ConditionalOnBean } from '@vernal/autoconfigure';
import { Repository } from '@vernal/boot';
import { Pool, Transactions } from '@vernal/starter-postgres';
import { type Note, NoteStore } from './note-store.js';

/** On when there is a pool, which the starter supplies once a URL is set. */
@Repository()
@ConditionalOnBean(Pool)
export class PostgresNoteStore extends NoteStore {
  constructor(private readonly db: Transactions) {
    super();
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
