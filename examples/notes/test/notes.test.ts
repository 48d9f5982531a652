import type { ApplicationContext } from '@vernal/boot';
import { startTestContext, type TestContextOptions } from '@vernal/test';
import { type PostgresServer, startPostgres } from '../../../test/support/servers.js';
import { Notes } from '../src/notes.js';
import { type Note, NoteStore } from '../src/store/note-store.js';
import { PostgresNoteStore } from '../src/store/postgres-note-store.js';
import { SqliteNoteStore } from '../src/store/sqlite-note-store.js';

let postgres: PostgresServer;
let context: ApplicationContext;

beforeAll(async () => {
  postgres = await startPostgres();
});

afterEach(() => context.close());

/** The real application, on a free port and with SQLite in memory. */
async function start(options: TestContextOptions = {}) {
  const properties = {
    'server.address': '127.0.0.1',
    'server.port': 0,
    'vernal.sqlite.path': ':memory:',
    'logging.level.root': 'off',
    'notes.page-size': 2,
  };
  context = await startTestContext(Notes, { properties, ...options });
}

function send(method: string, path: string, body?: object) {
  const url = `http://127.0.0.1:${context.environment.getProperty('local.server.port')}${path}`;
  return fetch(url, {
    method,
    ...(body && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
  });
}

const get = async (path: string) => (await send('GET', path)).json();
const add = async (text: string) => (await (await send('POST', '/notes', { text })).json()) as Note;

describe.each([
  { database: 'SQLite', store: SqliteNoteStore, env: () => ({}) },
  { database: 'PostgreSQL', store: PostgresNoteStore, env: () => ({ DATABASE_URL: postgres.url }) },
])('on $database', ({ database, store, env }) => {
  beforeEach(() => start({ env: env() }));

  test('chooses its store, and reports its health', async () => {
    expect(context.getBean(NoteStore)).toBeInstanceOf(store);
    expect(await get('/actuator/health')).toMatchObject({
      status: 'UP',
      components: { db: { details: { database } } },
    });
  });

  test('keeps a note until it is deleted', async () => {
    const created = await send('POST', '/notes', { text: 'Plant the tulips 🌷' });
    const path = created.headers.get('location')!;

    expect(created.status).toBe(201);
    expect(await get(path)).toEqual({ id: expect.any(Number), text: 'Plant the tulips 🌷' });
    expect((await send('DELETE', path)).status).toBe(204);
    expect((await send('GET', path)).status).toBe(404);
    expect((await send('DELETE', path)).status).toBe(404);
  });

  test('lists the newest notes, a page at a time', async () => {
    const [sow, water, weed] = [await add('Sow'), await add('Water'), await add('Weed')];

    expect(await get('/notes')).toEqual([weed, water]);
    expect(await get(`/notes?before=${weed.id}`)).toEqual([water, sow]);
  });

  test('refuses what is no note, or no id', async () => {
    for (const body of [{}, { text: '' }, { text: 'a\0b' }])
      expect((await send('POST', '/notes', body)).status).toBe(400);
    for (const id of ['first', 2 ** 31]) expect((await send('GET', `/notes/${id}`)).status).toBe(400);
  });
});

test('hides the details of its health in production', async () => {
  await start({ profiles: ['production'], env: { DATABASE_URL: postgres.url } });

  expect(await get('/actuator/health')).not.toHaveProperty('components');
});

test('answers 500 when its store fails', async () => {
  const list = () => Promise.reject(new Error('The disk is full.'));
  await start({ overrides: [{ token: NoteStore, useValue: { list } }] });

  expect((await send('GET', '/notes')).status).toBe(500);
});
