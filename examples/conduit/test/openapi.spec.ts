import { OpenApiGenerator } from '@vernal/starter-rest';
import { expect, test } from 'vitest';
import { useConduit } from './conduit.js';

const conduit = useConduit('fastify');

/** Each operation of the RealWorld API, with the status of its success and whether it needs a token. */
const OPERATIONS = [
  'POST /users 201',
  'POST /users/login 200',
  'GET /user 200 token',
  'PUT /user 200 token',
  'GET /profiles/{username} 200',
  'POST /profiles/{username}/follow 200 token',
  'DELETE /profiles/{username}/follow 200 token',
  'GET /articles 200',
  'POST /articles 201 token',
  'GET /articles/feed 200 token',
  'GET /articles/{slug} 200',
  'PUT /articles/{slug} 200 token',
  'DELETE /articles/{slug} 204 token',
  'POST /articles/{slug}/favorite 200 token',
  'DELETE /articles/{slug}/favorite 200 token',
  'GET /articles/{slug}/comments 200',
  'POST /articles/{slug}/comments 200 token',
  'DELETE /articles/{slug}/comments/{id} 204 token',
  'GET /tags 200',
];

test('OpenAPI has every operation, and no schema is left undescribed', () => {
  const { paths } = new OpenApiGenerator().generate(conduit.context);

  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => {
      const { responses, security } = operation as { responses: object; security?: object[] };
      const needsToken = security?.every((requirement) => 'Token' in requirement);
      return `${method.toUpperCase()} ${path} ${Object.keys(responses)[0]}${needsToken ? ' token' : ''}`;
    }),
  );

  expect(operations.sort()).toEqual(OPERATIONS.toSorted());
  expect(conduit.context.warnings.all).toEqual([]);
});

test("OpenAPI describes errors in Conduit's format", () => {
  const responses = new OpenApiGenerator().generate(conduit.context).paths['/user'].put.responses;
  const errors = { content: { 'application/json': { schema: { $ref: '#/components/schemas/Errors' } } } };

  expect(responses).toMatchObject({ 401: errors, 422: errors });
  expect(responses).not.toHaveProperty('400');
});
