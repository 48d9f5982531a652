// A service of 150 files on Fastify: 50 features, each a store, a service and its routes.
const FEATURES = 50;

const store = (n) => `import { Repository } from '@vernal/boot';

@Repository()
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

/** The source of a feature's service. `version` is part of its answers. */
export const serviceSource = (n, version) => `import { Service } from '@vernal/boot';
import { Store${n} } from './store.js';

@Service()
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

const routes = (n) => `import { type FastifyInstance, Routes } from '@vernal/starter-fastify';
import { Service${n} } from './service.js';

@Routes('/feature${n}')
export class Routes${n} {
  constructor(private readonly service: Service${n}) {}

  register(app: FastifyInstance): void {
    app.get<{ Params: { id: string } }>('/:id', ({ params }) => this.service.describe(params.id));
    app.put<{ Params: { id: string }; Body: string }>('/:id', ({ params, body }) => this.service.rename(params.id, body));
  }
}
`;

/** The files of the service. `GET /feature0/1` gives `{ name: 'first of 0', version: 0 }`. */
export function serviceFiles() {
  const features = Array.from({ length: FEATURES }, (_, n) => [
    [`src/feature${n}/store.ts`, store(n)],
    [`src/feature${n}/service.ts`, serviceSource(n, 0)],
    [`src/feature${n}/routes.ts`, routes(n)],
  ]);
  return {
    'package.json': JSON.stringify({
      name: 'service',
      type: 'module',
      dependencies: { '@vernal/boot': '*', '@vernal/autoconfigure': '*', '@vernal/starter-fastify': '*' },
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        ...{ target: 'es2023', module: 'nodenext', rootDir: 'src', outDir: 'dist', noCheck: true },
        ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      include: ['src'],
    }),
    'application.yml': 'server:\n  address: 127.0.0.1\n  port: 0\n',
    'src/app.ts': "import { Application } from '@vernal/boot';\n\n@Application()\nexport class App {}\n",
    'src/main.ts':
      "import { bootstrap } from '@vernal/boot';\nimport { App } from './app.js';\n\nawait bootstrap(App);\n",
    ...Object.fromEntries(features.flat()),
  };
}
