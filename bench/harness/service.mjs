// A service of 150 files on Fastify: 50 features, each a store, a service and its routes. Every version reads a YAML
// file, prints where it listens and nothing else, and answers `GET /feature0/1` with `{ name: 'first of 0', version: 0 }`.
const FEATURES = Array.from({ length: 50 }, (_, n) => n);

const each = (write) => FEATURES.map(write).join('\n');

const SETTINGS = `server:
  address: 127.0.0.1
  port: 0
logging:
  level:
    root: warn
vernal:
  main:
    banner-mode: 'off'
`;

const READ_SETTINGS = `import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
const { server } = parse(readFileSync('application.yml', 'utf8'));`;

/** The lines that put a decorator on the class that follows. */
const decorated = (name, from) => `import { ${name} } from '${from}';\n@${name}()`;

const store = (n, decorator) => `${decorator}
export class Store${n} {
  readonly #names = new Map<string, string>([['1', 'first of ${n}']]);

  find(id: string): string | undefined {
    return this.#names.get(id);
  }

  save(id: string, name: string): void {
    this.#names.set(id, name);
  }
}
`;

const service = (n, decorator, version = 0) => `import { Store${n} } from './store.js';
${decorator}
export class Service${n} {
  constructor(private readonly store: Store${n}) {}

  describe(id: string) {
    return { name: this.store.find(id), version: ${version} };
  }

  rename(id: string, name: string): void {
    this.store.save(id, name.trim());
  }
}
`;

const routes = (n, decorator) => `import type { FastifyInstance } from 'fastify';
import { Service${n} } from './service.js';
${decorator}
export class Routes${n} {
  constructor(private readonly service: Service${n}) {}

  register(app: FastifyInstance): void {
    app.get<{ Params: { id: string } }>('/:id', ({ params }) => this.service.describe(params.id));
    app.put<{ Params: { id: string }; Body: string }>('/:id', ({ params, body }) => this.service.rename(params.id, body));
  }
}
`;

const controller = (n) => `import { Body, Controller, Get, Param, Put } from '@nestjs/common';
import { Service${n} } from './service.js';

@Controller('feature${n}')
export class Routes${n} {
  constructor(private readonly service: Service${n}) {}

  @Get(':id')
  describe(@Param('id') id: string) {
    return this.service.describe(id);
  }

  @Put(':id')
  rename(@Param('id') id: string, @Body() name: string): void {
    this.service.rename(id, name);
  }
}
`;

/** The settings, and the files of each feature, which `write` gives by name. */
function filesOf(write) {
  const features = FEATURES.flatMap((n) =>
    Object.entries(write(n)).map(([name, text]) => [`src/feature${n}/${name}.ts`, text]),
  );
  return { 'application.yml': SETTINGS, ...Object.fromEntries(features) };
}

const IMPORT_FEATURES = each(
  (n) => `import { Store${n} } from './feature${n}/store.js';
    import { Service${n} } from './feature${n}/service.js';
    import { Routes${n} } from './feature${n}/routes.js';`,
);

export const serviceByHand = {
  name: 'By hand',
  files: {
    ...filesOf((n) => ({ store: store(n, ''), service: service(n, ''), routes: routes(n, '') })),
    'src/main.ts': `import fastify from 'fastify';
      ${IMPORT_FEATURES}
      ${READ_SETTINGS}
      const app = fastify();
      const mount = (prefix: string, routes) => app.register(async (scope) => routes.register(scope), { prefix });
      ${each((n) => `mount('/feature${n}', new Routes${n}(new Service${n}(new Store${n}())));`)}
      console.log('Listening on', await app.listen({ host: server.address, port: server.port }));`,
  },
};

const INJECTABLE = decorated('Injectable', '@nestjs/common');

export const nestService = {
  name: 'NestJS',
  files: {
    ...filesOf((n) => ({ store: store(n, INJECTABLE), service: service(n, INJECTABLE), routes: controller(n) })),
    'src/main.ts': `import 'reflect-metadata';
      import { Module } from '@nestjs/common';
      import { NestFactory } from '@nestjs/core';
      import { FastifyAdapter } from '@nestjs/platform-fastify';
      ${IMPORT_FEATURES}
      ${READ_SETTINGS}
      @Module({ controllers: [${each((n) => `Routes${n},`)}], providers: [${each((n) => `Store${n}, Service${n},`)}] })
      class AppModule {}
      const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: false });
      await app.listen(server.port, server.address);
      console.log('Listening on', await app.getUrl());`,
  },
};

/** The source of a feature's service under Vernal. `version` is part of its answers. */
export const serviceSource = (n, version) => service(n, decorated('Service', '@vernal/boot'), version);

export const vernalService = {
  name: 'Vernal',
  manifest: { dependencies: { '@vernal/boot': '*', '@vernal/autoconfigure': '*', '@vernal/starter-fastify': '*' } },
  files: {
    ...filesOf((n) => ({
      store: store(n, decorated('Repository', '@vernal/boot')),
      service: serviceSource(n, 0),
      routes: routes(n, `import { Routes } from '@vernal/starter-fastify';\n@Routes('/feature${n}')`),
    })),
    'src/app.ts': `${decorated('Application', '@vernal/boot')}\nexport class App {}\n`,
    'src/main.ts': `import { bootstrap } from '@vernal/boot';
      import { App } from './app.js';
      const { environment } = await bootstrap(App);
      console.log('Listening on http://127.0.0.1:' + environment.getProperty('local.server.port'));`,
  },
};
