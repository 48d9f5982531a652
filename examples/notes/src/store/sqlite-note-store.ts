import { ConditionalOnMissingBean } from '@vernal/autoconfigure';
import { Repository } from '@vernal/boot';
import { Database } from '@vernal/starter-sqlite';
import { type Note, NoteStore } from './note-store.js';

/** The default: on unless there is another store, in whatever order the two are found. */
@Repository()
@ConditionalOnMissingBean(NoteStore)
export class SqliteNoteStore extends NoteStore {
  constructor(private readonly db: Database) {
    super();
  }

  async add(text: string): Promise<Note> {
    const { lastInsertRowid } = this.db.prepare('INSERT INTO note (text) VALUES (?)').run(text);
    return { id: Number(lastInsertRowid), text };
  }

  async find(id: number): Promise<Note | undefined> {
    const rows = this.db.prepare('SELECT id, text FROM note WHERE id = ?').all(id) as Note[];
    return rows[0];
  }

  async list(limit: number, before = Number.MAX_SAFE_INTEGER): Promise<Note[]> {
    const sql = 'SELECT id, text FROM note WHERE id < ? ORDER BY id DESC LIMIT ?';
    return this.db.prepare(sql).all(before, limit) as Note[];
  }

  async remove(id: number): Promise<boolean> {
    const { changes } = this.db.prepare('DELETE FROM note WHERE id = ?').run(id);
    return changes === 1;
  }
}
