import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Component } from '@vernal/boot';
import { Controller, Delete, Get, OpenApiGenerator, Post, Put, SecurityScheme, UseGuards } from '@vernal/starter-rest';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, MaxLength, Min, ValidateNested } from 'class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { findOpenApiErrors } from './openapi-validator.js';
import { type Api, serveRest, stacks } from './serve.js';

const User = z.object({ name: z.string(), role: z.string().default('reader') }).meta({ id: 'User' });
const Article = z.object({ author: User, created: z.date() }).meta({ id: 'Article' });
const Comment = z.object({
  text: z.string(),
  get replies() {
    return z.array(Comment);
  },
});
const Tree = z.object({
  size: z.number(),
  get children() {
    return z.array(Tree);
  },
});

class Folder {
  @MaxLength(20) name!: string;
  @IsOptional() @IsInt() @Min(0) size?: number;
  @ValidateNested({ each: true }) @Type(() => Folder) folders!: Folder[];
}

@Component()
@SecurityScheme({ type: 'http', scheme: 'bearer' }, { name: 'token' })
class SignedIn {
  canActivate = () => true;
}

@Component()
@SecurityScheme({ type: 'http', scheme: 'bearer' }, { name: 'token', optional: true })
class MaybeSignedIn extends SignedIn {}

@Controller()
class Blog {
  @Get('/articles/:id', {
    params: z.object({ id: z.coerce.number() }),
    query: z.object({ full: z.stringbool().optional().describe('With the text') }),
    headers: z.object({ 'x-tenant': z.string() }),
    response: Article,
    responses: { 404: 'There is no such article.' },
    summary: 'Finds an article',
  })
  @UseGuards(MaybeSignedIn)
  find() {}

  @Delete('/articles/:slug', { status: 204, operationId: 'remove' }) @UseGuards(SignedIn) remove() {}
  @Post('/users', { body: User, response: User, status: 201 }) register() {}
  @Get('/comments', { response: z.object({ comment: Comment, tree: Tree }) }) comments() {}
  @Put('/tree', { body: Tree }) tree() {}
  @Put('/folders/*', { body: Folder }) folder() {}
  @Post('/valibot', { body: toStandardJsonSchema(v.object({ at: v.date() })) }) valibot() {}
  @Get('/internal', { hidden: true }) internal() {}
}

@Controller('/odd')
class Odd {
  @Get('/transform', { response: z.object({ name: z.string(), length: z.string().transform((it) => it.length) }) })
  transform() {}
  @Post('/opaque', { body: v.object({ name: v.string() }) }) opaque() {}
  @Get('/nested', { query: z.object({ filter: z.object({ name: z.string() }).optional() }) }) nested() {}
}

const settings = {
  'vernal.rest.openapi.enabled': true,
  'vernal.rest.base-path': '/api',
  'vernal.application.name': 'blog',
};
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const schemaOf = (holder) => holder.content['application/json'].schema;

describe.each(stacks)('on %s', (stack) => {
  test('the document is served once it is enabled', async () => {
    const api = await serveRest(stack, [Blog, SignedIn, MaybeSignedIn], { settings });
    expect((await api.get('/openapi.json')).body).toEqual(new OpenApiGenerator().generate(api.context));
    expect((await api.get('/docs')).body).toContain('<title>blog</title>');
    expect(api.context.warnings.all).toEqual([]);

    const plain = await serveRest(stack, [Odd]);
    expect([(await plain.get('/openapi.json')).status, (await plain.get('/docs')).status]).toEqual([404, 404]);
    expect(plain.context.warnings.all).toEqual([]);
  });
});

describe('the document', () => {
  let api: Api;
  let document;
  beforeAll(async () => {
    api = await serveRest('express', [Blog, Odd, SignedIn, MaybeSignedIn], { settings });
    document = (await api.get('/openapi.json')).body;
  });
  const resolve = ({ $ref }: { $ref: string }) => document.components.schemas[$ref.split('/').at(-1)!];

  test('is valid OpenAPI 3.1, by a validator that can fail', async () => {
    expect(await findOpenApiErrors(document)).toBeUndefined();
    expect(await findOpenApiErrors({ ...document, components: {} })).toBeDefined();
    expect(await findOpenApiErrors({ ...document, info: {} })).toBeDefined();
  });

  test('has each route that is not hidden, below the base path', () => {
    expect(document.servers).toEqual([{ url: '/api' }]);
    expect(Object.keys(document.paths).sort()).toEqual([
      '/articles/{id}',
      '/comments',
      '/folders/{wildcard}',
      '/odd/nested',
      '/odd/opaque',
      '/odd/transform',
      '/tree',
      '/users',
      '/valibot',
    ]);
  });

  test('describes parameters, texts and error responses', () => {
    const { get, delete: remove } = document.paths['/articles/{id}'];
    expect(get).toMatchObject({ tags: ['Blog'], operationId: 'Blog_find', summary: 'Finds an article' });
    expect(get.parameters).toMatchObject([
      { name: 'id', in: 'path', required: true, schema: { type: 'number' } },
      { name: 'full', in: 'query', required: false, description: 'With the text' },
      { name: 'x-tenant', in: 'header', required: true },
    ]);
    expect(Object.keys(get.responses)).toEqual(['200', '400', '401', '403', '404', 'default']);
    expect(get.responses[404].content).toEqual({ 'application/problem+json': { schema: ref('Problem') } });
    expect(remove).toMatchObject({ operationId: 'remove', parameters: [{ name: 'id' }], responses: { 204: {} } });
  });

  test("has the guards' security schemes", () => {
    const { get, delete: remove } = document.paths['/articles/{id}'];
    expect(document.components.securitySchemes).toEqual({ token: { type: 'http', scheme: 'bearer' } });
    expect([remove.security, get.security]).toEqual([[{ token: [] }], [{ token: [] }, {}]]);
  });

  test('shares named schemas, and keeps an input apart from an output that differs', () => {
    const { requestBody, responses } = document.paths['/users'].post;
    const { Article, User, UserInput } = document.components.schemas;
    expect([schemaOf(requestBody), schemaOf(responses[201]), Article.properties.author]).toEqual([
      ref('UserInput'),
      ref('User'),
      ref('User'),
    ]);
    expect([UserInput.required, User.required]).toEqual([['name'], ['name', 'role']]);
  });

  test('describes dates as text', () => {
    const date = { type: 'string', format: 'date-time' };
    expect(document.components.schemas.Article.properties.created).toEqual(date);
    expect(schemaOf(document.paths['/valibot'].post.requestBody).properties.at).toEqual(date);
  });

  test('leads each recursive schema back to itself', () => {
    const { comment, tree } = schemaOf(document.paths['/comments'].get.responses[200]).properties;
    const root = schemaOf(document.paths['/tree'].put.requestBody);
    expect(resolve(comment).properties.replies.items).toEqual(comment);
    expect(resolve(tree).properties.children.items).toEqual(tree);
    expect(resolve(root).properties.children.items).toEqual(root);
  });

  test("describes a class by class-validator's rules", () => {
    expect(document.components.schemas.Folder).toEqual({
      type: 'object',
      properties: {
        name: { type: 'string', maxLength: 20 },
        size: { type: 'integer', minimum: 0 },
        folders: { type: 'array', items: ref('Folder') },
      },
      required: ['name', 'folders'],
    });
  });

  test('warns of a schema that cannot be described, and keeps the rest of it', () => {
    expect(api.context.warnings.all.map(({ code, label }) => `${code} ${label}`)).toEqual([
      'UNDESCRIBED_SCHEMA Odd.transform',
      'UNDESCRIBED_SCHEMA Odd.nested',
      'UNDESCRIBED_SCHEMA Odd.opaque',
    ]);
    expect(schemaOf(document.paths['/odd/transform'].get.responses[200]).properties).toEqual({
      name: { type: 'string' },
      length: {},
    });
  });
});
