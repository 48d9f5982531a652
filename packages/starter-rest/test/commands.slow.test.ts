import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, createProject, startProcess } from '../../../test/support/project.js';
import { clientOf, LOOPBACK } from '../../../test/support/web.js';
import { vernal } from '../../cli/test/support.js';
import { findOpenApiErrors } from './openapi-validator.js';

// An ES module with standard decorators and arktype, none of which the tests in this process can use.
const { directory } = createProject(
  {
    'tsconfig.json': JSON.stringify({ compilerOptions: { target: 'es2023', module: 'nodenext', types: [] } }),
    'src/main.ts': `
      import { Application, bootstrap, WebServer } from '@vernal/boot';
      @Application() class Shop {}
      const context = await bootstrap(Shop);
      console.log('ready on', context.getBean(WebServer).port);`,
    'src/notes.ts': `
      import { Component, Profile } from '@vernal/boot';
      import { Controller, Get, Post } from '@vernal/starter-rest';
      import { scope, type } from 'arktype';

      const { Note } = scope({ Note: { text: 'string', 'replies?': 'Note[]' } }).export();

      @Controller('/notes') export class Notes {
        @Post('/', { body: Note, response: type({ text: 'string', at: 'Date' }) })
        create({ body }) { return { ...body, at: new Date(0), secret: 1 }; }
      }
      @Controller('/notes') @Profile('broken') export class Twin {
        @Post create() {}
      }
      @Controller('/odd') @Profile('doubtful') export class Odd {
        @Get('/', { response: type({ big: 'bigint' }) }) get() {}
      }
      @Component() @Profile('doubtful') export class Pages {
        register(app) { app.get('/page', () => 'page'); }
      }`,
  },
  {
    decorators: 'standard',
    libraries: ['arktype'],
    manifest: { dependencies: { '@vernal/starter-fastify': '*', '@vernal/starter-rest': '*', arktype: '*' } },
  },
);

const OPENAPI = '--vernal.rest.openapi.enabled=true';

test('vernal openapi prints a valid document, with warnings apart from it', async () => {
  const { code, stdout, stderr } = await vernal(directory, ['openapi', 'dist/main.js', '-p', 'doubtful']);
  expect(stderr).toContain('warning: OpenAPI cannot fully describe the response schema of Odd.get');
  const document = JSON.parse(stdout);
  expect([code, Object.keys(document.paths)]).toEqual([0, ['/notes', '/odd']]);
  expect(await findOpenApiErrors(document)).toBeUndefined();
  const { at } = document.paths['/notes'].post.responses[200].content['application/json'].schema.properties;
  expect(at).toEqual({ type: 'string', format: 'date-time' });
});

test('vernal openapi writes nothing while a route is wrong, and names its line', async () => {
  const { code, stdout, stderr } = await vernal(directory, ['openapi', 'dist/main.js', '-p', 'broken']);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/Notes\.create already\s+serves POST \/notes[^]*src\/notes\.ts:13/);
});

test('vernal openapi names the starter that it needs', async () => {
  const main =
    "import { Application, bootstrap } from '@vernal/boot'; @Application() class Job {} await bootstrap(Job);";
  const { code, stderr } = await vernal(createProject({ 'src/main.ts': main }).directory, ['openapi', 'dist/main.js']);
  expect([code, stderr]).toEqual([1, expect.stringContaining('Add @vernal/starter-rest')]);
});

test('vernal check shows the problems and warnings of routes', async () => {
  const args = ['check', 'dist/main.js', '--json', '-p', 'broken', '-p', 'doubtful', '--', OPENAPI];
  const { code, stdout } = await vernal(directory, args);
  const [{ problems }, { warnings }] = JSON.parse(stdout).checks;
  expect([code, problems.length]).toEqual([1, 1]);
  expect(warnings).toEqual([
    expect.stringContaining('schema of Odd.get'),
    expect.stringContaining('Pages has a method register'),
  ]);
});

test('the output of vernal build serves the controllers and the docs page', async () => {
  expect(await vernal(directory, ['build', 'src/main.ts', '--out', 'out'])).toMatchObject({ code: 0, stderr: '' });
  const elsewhere = createFolder();
  cpSync(join(directory, 'out'), elsewhere, { recursive: true });
  const running = startProcess(process.execPath, ['main.js', OPENAPI], { cwd: elsewhere, env: LOOPBACK });
  const api = clientOf(Number((await running.waitFor(/ready on (\d+)/))[1]));

  expect((await api.post('/notes', { text: 'a' })).body).toEqual({ text: 'a', at: '1970-01-01T00:00:00.000Z' });
  const { body } = await api.post('/notes', { text: 'a', replies: [{ text: 1 }] });
  expect(body.errors).toMatchObject([{ in: 'body', pointer: '#/replies/0/text' }]);
  expect((await api.get('/openapi.json')).body.paths).toHaveProperty('/notes');
  expect((await api.get('/docs/swagger-ui.js')).body).toContain('SwaggerUIBundle');
  expect((await api.get('/docs/swagger-ui.css')).body).toContain('.swagger-ui');
}, 180_000);
