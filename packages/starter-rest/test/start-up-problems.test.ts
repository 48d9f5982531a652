import { Component, Profile } from '@vernal/boot';
import { Controller, ExceptionHandler, Get, Post, UseGuards } from '@vernal/starter-rest';
import * as express from '@vernal/starter-express';
import * as fastify from '@vernal/starter-fastify';
import * as v from 'valibot';
import { z } from 'zod';
import { serve } from '../../../test/support/in-process-web.js';
import { logged, serveRest } from './serve.js';

/** The message of each problem that a start fails with. */
async function problemsOf(starting: Promise<unknown>): Promise<string[]> {
  const error = await starting.then(
    () => Promise.reject(new Error('It started.')),
    (failure) => failure,
  );
  return (error.problems ?? [error]).map((problem: Error) => problem.message);
}

@Controller('/fine')
class Fine {
  @Get() get() {}
}

class NoBean {
  canActivate = () => true;
}

@Component()
@Profile('production')
class SwitchedOff extends NoBean {}

class NoRules {}
class Oops extends Error {}

let isBuilt = false;

@Controller('/wrong')
class Wrong {
  constructor() {
    isBuilt = true;
  }

  @Get('/same/:id') first() {}
  @Get('/same/:other/') second() {}
  @Get('/zod/:id', { params: z.object({ slug: z.string() }) }) zod() {}
  @Get('/valibot/:id/:page', { params: v.object({ id: v.string() }) }) valibot() {}
  @Get('/guard') @UseGuards(NoBean) guard() {}
  @Get('/off') @UseGuards(SwitchedOff) off() {}
  @UseGuards('fine') noRoute() {}
  @Get('/spring/{id}') spring() {}
  @Get('/optional/:id?') optional() {}
  @Get('/twice/:id/:id') twice() {}
  @Get('/${no.such.key}') placeholder() {}
  @Get('/body', { body: z.string() }) body() {}
  @Get('/typo', { querry: z.object({}) } as object) typo() {}
  @Get('/header', { headers: z.object({ 'X-Id': z.string() }) }) header() {}
  @Get('/status', { status: 99 }) status() {}
  @Post('/cycle', { body: undefined }) cycle() {}
  @Post('/class', { body: NoRules }) noRules() {}
  @Post('/shape', { body: { title: z.string() } as never }) shape() {}
  @Get('/static') static fixed() {}
  @ExceptionHandler(Oops) one() {}
  @ExceptionHandler(Oops) two() {}
}

@Component()
class Service {
  @Get('/service') get() {}
}

describe('one report, before any controller is built, names', () => {
  let problems: string[];
  beforeAll(async () => {
    problems = await problemsOf(serveRest('express', [Fine, Wrong, Service, SwitchedOff]));
  });

  const EXPECTED = [
    ['Wrong.second', 'Wrong.first already serves GET /wrong/same/:id.'],
    ['Wrong.zod', 'has the keys slug, but the parameters of /wrong/zod/:id are id.'],
    ['Wrong.valibot', 'has the keys id, but the parameters of /wrong/valibot/:id/:page are id, page.'],
    ['Wrong.guard', 'The guard NoBean is not a bean.'],
    ['Wrong.off', 'The guard SwitchedOff is not a bean.'],
    ['Wrong.noRoute', 'That method is not a route.'],
    ['Wrong.spring', 'Write the parameter {id} of /wrong/spring/{id} as :id.'],
    ['Wrong.optional', 'The segment ":id?"'],
    ['Wrong.twice', 'has the parameter :id twice'],
    ['Wrong.placeholder', 'no.such.key'],
    ['Wrong.body', 'A GET request has no body.'],
    ['Wrong.typo', 'It has no option "querry".'],
    ['Wrong.header', 'Write "x-id".'],
    ['Wrong.status', 'from 200 to 599'],
    ['Wrong.cycle', 'import cycle'],
    ['Wrong.noRules', "NoRules has none of class-validator's rules"],
    ['Wrong.shape', 'neither a Standard Schema'],
    ['Wrong.fixed', 'Remove static.'],
    ['Wrong.two', 'Wrong.one already handles Oops.'],
    ['Service.get', 'Service is not a controller.'],
  ];

  test.each(EXPECTED)('%s: %s', (place, reason) => {
    expect(problems.filter((it) => it.includes(` on ${place} `))).toEqual([expect.stringContaining(reason)]);
  });

  test('nothing else', () => {
    expect(problems).toHaveLength(EXPECTED.length);
    expect(isBuilt).toBe(false);
  });
});

test('a controller needs a web stack, unless the application is told to serve nothing', async () => {
  expect(await problemsOf(serveRest(undefined, [Fine]))).toEqual([expect.stringContaining('No web stack runs here')]);
  const { context } = await serveRest(undefined, [Fine], { settings: { 'vernal.main.web-application-type': 'none' } });
  expect(context.getBean(Fine)).toBeInstanceOf(Fine);
});

test('a controller needs the starter', async () => {
  expect(await problemsOf(serve('express', [Fine]))).toEqual([expect.stringContaining('Add @vernal/starter-rest')]);
});

test('a route that @Routes has too fails the start on either stack', async () => {
  class Twin {
    register(app: express.Router) {
      app.get('/fine', () => 'twin');
    }
  }
  @fastify.Routes()
  class FastifyTwin extends Twin {}
  @express.Routes()
  class ExpressTwin extends Twin {}
  expect(await problemsOf(serveRest('fastify', [Fine, FastifyTwin]))).toEqual([expect.stringContaining("'/fine'")]);
  expect(await problemsOf(serveRest('express', [Fine, ExpressTwin]))).toEqual([
    expect.stringContaining('Fine.get and ExpressTwin both serve GET /fine.'),
  ]);
});

test('an Express route on the health path only gets a warning', async () => {
  @express.Routes()
  class OwnHealth {
    register(app: express.Router) {
      app.get('/actuator/health', () => 'up');
    }
  }
  expect(logged(await serveRest('express', [Fine, OwnHealth]), 'warn')).toEqual([
    'HealthRoutes.answer and OwnHealth both serve GET /actuator/health. Only one is reached.',
  ]);
});

test('a guard needs its method', async () => {
  @Controller()
  @UseGuards('fine')
  class Guarded {
    @Get() get() {}
  }
  const problems = await problemsOf(serveRest('express', [Fine, Guarded]));
  expect(problems).toEqual([expect.stringContaining('Fine is used as a guard, so it needs a method canActivate')]);
});

test.each([
  [{ 'vernal.rest.guards': 'signedIn' }, 'no bean has that name'],
  [{ 'vernal.rest.base-path': '/:tenant' }, 'must be fixed text'],
  [{ 'vernal.rest.cors.allowed-origins': 'https://shop.example/cart' }, 'an origin with no path'],
  [
    { 'vernal.rest.cors.allowed-origins': '*', 'vernal.rest.cors.allow-credentials': true },
    'any site could act as the user',
  ],
  [
    { 'vernal.rest.cors.allowed-origin-patterns': '*', 'vernal.rest.cors.allow-credentials': true },
    'any site could act as the user',
  ],
  [{ 'vernal.rest.openapi.enabled': true, 'vernal.rest.openapi.docs-path': '/fine' }, 'GET /fine'],
])('the settings %j are refused', async (settings, reason) => {
  expect(await problemsOf(serveRest('express', [Fine], { settings }))).toEqual([expect.stringContaining(reason)]);
});
