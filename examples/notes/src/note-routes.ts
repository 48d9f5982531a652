import { type FastifyInstance, Routes } from '@vernal/starter-fastify';
import { NotesProperties } from './notes-properties.js';
import { NoteStore } from './store/note-store.js';

const id = { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 };
const text = { type: 'string', minLength: 1, maxLength: 10_000, pattern: '^[^\\0]*$' };

const page = { querystring: { type: 'object', properties: { before: id } } };
const draft = { body: { type: 'object', properties: { text }, required: ['text'] } };
const one = { params: { type: 'object', properties: { id } } };

/** `app` is a plain Fastify scope, so schemas, hooks and plugins work as Fastify's own docs say. */
@Routes('/notes')
export class NoteRoutes {
  constructor(
    private readonly store: NoteStore,
    private readonly properties: NotesProperties,
  ) {}

  register(app: FastifyInstance): void {
    app.get<{ Querystring: { before?: number } }>('/', { schema: page }, async ({ query }) => {
      return this.store.list(this.properties.pageSize, query.before);
    });

    app.post<{ Body: { text: string } }>('/', { schema: draft }, async ({ body }, reply) => {
      const note = await this.store.add(body.text);
      return reply.code(201).header('location', `/notes/${note.id}`).send(note);
    });

    app.get<{ Params: { id: number } }>('/:id', { schema: one }, async ({ params }) => {
      return (await this.store.find(params.id)) ?? notFound(params.id);
    });

    app.delete<{ Params: { id: number } }>('/:id', { schema: one }, async ({ params }, reply) => {
      return (await this.store.remove(params.id)) ? reply.code(204).send() : notFound(params.id);
    });
  }
}

function notFound(id: number): never {
  throw Object.assign(new Error(`There is no note ${id}.`), { statusCode: 404 });
}
