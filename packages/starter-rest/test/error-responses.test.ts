import { Component, InvalidAnnotationError } from '@vernal/boot';
import {
  Controller,
  ErrorResponse,
  ExceptionHandler,
  HttpError,
  OpenApiGenerator,
  Post,
  RequestValidationError,
  RestAutoConfiguration,
} from '@vernal/starter-rest';
import { z } from 'zod';
import { failureOf, startWith } from '../../../test/support/data.js';

const start = (...classes) =>
  startWith([RestAutoConfiguration, ...classes], { 'vernal.main.web-application-type': 'none' });
const named = (id: string) => z.object({ message: z.string() }).meta({ id });

test('OpenAPI lists what the nearest exception handler says that it answers', async () => {
  class SoldOut extends Error {}

  @Component()
  class Errors {
    @ExceptionHandler(RequestValidationError) @ErrorResponse({ status: 422, schema: named('Invalid') }) invalid() {}
    @ExceptionHandler(HttpError) @ErrorResponse({ schema: named('Refusal') }) refused() {}
  }
  @Controller('/orders')
  class Orders {
    @Post('/', { body: z.string(), status: 201, responses: { 404: 'No such item.' } }) place() {}
    @ExceptionHandler(SoldOut) @ErrorResponse({ status: 409, schema: named('SoldOut') }) soldOut() {}
  }
  @Controller('/notes')
  class Notes {
    @Post('/', { body: z.string(), status: 201 }) add() {}
    @ExceptionHandler(RequestValidationError) invalid() {}
  }

  const { paths } = new OpenApiGenerator().generate(await start(Errors, Orders, Notes));
  const schemasOf = (path: string) =>
    Object.entries(paths[path].post.responses as object).map(([status, response]) =>
      [status, /schemas\/(\w+)/.exec(JSON.stringify(response))?.[1]].join(' ').trim(),
    );

  expect(schemasOf('/orders')).toEqual(['201', '404 Refusal', '409 SoldOut', '422 Invalid', 'default Refusal']);
  expect(schemasOf('/notes')).toEqual(['201', '400 Problem', 'default Refusal']);
});

test('@ErrorResponse on a method that handles no error is a problem', async () => {
  @Component()
  class Errors {
    @ErrorResponse({ schema: named('Unused') }) invalid() {}
  }

  expect((await failureOf(start(Errors), InvalidAnnotationError)).message).toContain('Add @ExceptionHandler');
});
