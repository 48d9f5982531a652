import { randomBytes } from 'node:crypto';
import { type ApplicationContext, WebServer } from '@vernal/boot';
import { Pool } from '@vernal/starter-postgres';
import { startTestContext, type TestContextOptions } from '@vernal/test';
import { afterAll, beforeAll } from 'vitest';
import { Conduit } from '../src/conduit.js';

export const stacks = ['fastify', 'express'];
export const secret = 'the secret that signs the tokens of these tests';

/** Calls the API, as a visitor or with a token. */
export class Client {
  constructor(
    readonly url: string,
    readonly token?: string,
    readonly username?: string,
  ) {}

  get = (path: string) => this.send('GET', path);
  post = (path: string, body?: unknown) => this.send('POST', path, body);
  put = (path: string, body?: unknown) => this.send('PUT', path, body);
  delete = (path: string) => this.send('DELETE', path);

  async send(method: string, path: string, body?: unknown) {
    const response = await fetch(`${this.url}/api${path}`, {
      method,
      headers: { 'content-type': 'application/json', ...(this.token && { authorization: `Token ${this.token}` }) },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text && JSON.parse(text) };
  }

  /** Registers a user, whose password is `tulips`. */
  async register(username = `user-${randomBytes(4).toString('hex')}`): Promise<Client> {
    const user = { username, email: `${username}@example.com`, password: 'tulips' };
    const { body } = await this.post('/users', { user });
    return new Client(this.url, body.user.token, username);
  }

  /** Gives the new article's path. */
  async publish(title = 'On bulbs', tagList: string[] = []): Promise<string> {
    const { body } = await this.post('/articles', {
      article: { title, description: 'In short', body: 'At length', tagList },
    });
    return `/articles/${body.article.slug}`;
  }
}

/** Runs the real application for the tests of a `describe` block, in a new schema of the database at `DATABASE_URL`. */
export function useConduit(stack: string, options: TestContextOptions = {}) {
  const { DATABASE_URL } = process.env;
  if (!DATABASE_URL)
    throw new Error('Set DATABASE_URL to a PostgreSQL database in which the tests may create schemas.');
  const schema = `test_${randomBytes(6).toString('hex')}`;
  const conduit = {} as { context: ApplicationContext; visitor: Client };

  beforeAll(async () => {
    const properties = {
      'vernal.main.web-application-type': stack,
      'vernal.datasource.hikari.schema': schema,
      'server.address': '127.0.0.1',
      'server.port': 0,
      'logging.level.root': 'off',
      'conduit.token.secret': secret,
    };
    conduit.context = await startTestContext(Conduit, { ...options, properties, env: { DATABASE_URL } });
    conduit.visitor = new Client(conduit.context.getBean(WebServer).url);
  });

  afterAll(async () => {
    await conduit.context?.getBean(Pool).query(`DROP SCHEMA ${schema} CASCADE`);
    await conduit.context?.close();
  });

  return conduit;
}

/** An error response in Conduit's format. */
export const failure = (status: number, ...messages: unknown[]) => ({ status, body: { errors: { body: messages } } });
