import { startTestContext } from '@vernal/test';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { createFolder } from '../../../test/support/project.js';
import { startPostgres } from '../../../test/support/servers.js';
import { Notes } from '../src/notes.js';
import { NoteStore } from '../src/store/note-store.js';

// Each database holds three notes of which the last was deleted, and has no history of migrations.
const databases = {
  /** Version 0.1.0 of this service wrote these files. They must never be replaced. */
  async SQLite() {
    const folder = createFolder();
    cpSync(join(__dirname, 'data'), folder, { recursive: true });
    return `sqlite:${join(folder, 'notes-0.1.0.db')}`;
  },

  /** These are the statements that version 0.1.0 sends. */
  async PostgreSQL() {
    const { url } = await startPostgres();
    const client = new Client(url);
    await client.connect();
    await client.query(`
      CREATE TABLE IF NOT EXISTS note (id serial PRIMARY KEY, text text NOT NULL);
      INSERT INTO note (text) VALUES ('Plant the tulips 🌷'), ('Two\nlines'), ('Deleted');
      DELETE FROM note WHERE id = 3`);
    await client.end();
    return url;
  },
};

test.each(Object.entries(databases))('opens a %s database of version 0.1.0 whole', async (_, create) => {
  const properties = { 'vernal.main.web-application-type': 'none', 'logging.level.root': 'off' };
  const options = { properties, env: { DATABASE_URL: await create() } };

  const first = await startTestContext(Notes, options);
  await first.getBean(NoteStore).add('New');
  await first.close();
  const second = await startTestContext(Notes, options);
  const notes = await second.getBean(NoteStore).list(10);
  await second.close();

  expect(notes).toEqual([
    { id: 4, text: 'New' },
    { id: 2, text: 'Two\nlines' },
    { id: 1, text: 'Plant the tulips 🌷' },
  ]);
});
