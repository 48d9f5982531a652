// The controller under NestJS, with its own pipe for Standard Schemas. Decorators are applied by hand.
import { Body, Controller, HttpCode, Module, Post, StandardSchemaValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { create, Draft } from './notes.mjs';
import { KEEP_ALIVE_TIMEOUT, serve } from './serve.mjs';

class Notes {
  async create(draft) {
    return create(draft);
  }
}
Body({ schema: Draft })(Notes.prototype, 'create', 0);
Reflect.decorate(
  [Post(), HttpCode(200)],
  Notes.prototype,
  'create',
  Object.getOwnPropertyDescriptor(Notes.prototype, 'create'),
);
Controller('notes')(Notes);

class Bench {}
Module({ controllers: [Notes] })(Bench);

const adapters = {
  async fastify() {
    return new (await import('@nestjs/platform-fastify')).FastifyAdapter();
  },
  async express() {
    const adapter = new (await import('@nestjs/platform-express')).ExpressAdapter();
    adapter.getInstance().disable('x-powered-by').disable('etag');
    return adapter;
  },
};

const app = await NestFactory.create(Bench, await adapters[process.argv[2]](), { logger: ['error'] });
app.useGlobalPipes(new StandardSchemaValidationPipe());
app.getHttpServer().keepAliveTimeout = KEEP_ALIVE_TIMEOUT;
await app.listen(0, '127.0.0.1');
serve(app.getHttpServer().address().port);
