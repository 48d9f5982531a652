import type { Starter } from './starters.js';

const MAIN = `import { bootstrap } from '@vernal/boot';
import { App } from './app.js';

await bootstrap(App);
`;

const APP = `import { Application } from '@vernal/boot';

/** Scans this folder for components, and switches the installed starters on. */
@Application()
export class App {}
`;

const GREETER = `import { Component, ConfigurationProperties } from '@vernal/boot';

@ConfigurationProperties('greeting')
export class GreetingProperties {
  word = 'Hello';
}

@Component()
export class Greeter {
  constructor(private readonly properties: GreetingProperties) {}

  greet(name: string): string {
    return \`\${this.properties.word}, \${name}\`;
  }
}
`;

const RUNNER = `import { type ApplicationArguments, Runner } from '@vernal/boot';
import { Greeter } from './greeter.js';

@Runner()
export class Hello {
  constructor(private readonly greeter: Greeter) {}

  run(args: ApplicationArguments): void {
    console.log(this.greeter.greet(args.nonOptionArgs[0] ?? 'world'));
  }
}
`;

const FASTIFY = `import { type FastifyInstance, Routes } from '@vernal/starter-fastify';
import { Greeter } from './greeter.js';

@Routes('/hello')
export class Hello {
  constructor(private readonly greeter: Greeter) {}

  register(app: FastifyInstance): void {
    app.get<{ Params: { name: string } }>('/:name', ({ params }) => ({ message: this.greeter.greet(params.name) }));
  }
}
`;

const EXPRESS = `import { type Router, Routes } from '@vernal/starter-express';
import { Greeter } from './greeter.js';

@Routes('/hello')
export class Hello {
  constructor(private readonly greeter: Greeter) {}

  register(router: Router): void {
    router.get('/:name', ({ params }, response) => response.json({ message: this.greeter.greet(params.name) }));
  }
}
`;

/** The sources of a new project: a greeting that is served if it has a web starter, and else printed. */
export function sourceFiles(starters: readonly Starter[]): Record<string, string> {
  const routes = starters.includes('fastify') ? FASTIFY : starters.includes('express') ? EXPRESS : undefined;
  return {
    'src/main.ts': MAIN,
    'src/app.ts': APP,
    'src/greeter.ts': GREETER,
    'src/hello.ts': routes ?? RUNNER,
    'src/app.test.ts': testOf(routes !== undefined, starters.includes('redis')),
  };
}

function testOf(isWeb: boolean, hasRedis: boolean): string {
  const lines = [
    "import assert from 'node:assert/strict';",
    "import { test } from 'node:test';",
    isWeb && "import { WebServer } from '@vernal/boot';",
    hasRedis && "import { RedisClient } from '@vernal/starter-redis';",
    "import { startTestContext } from '@vernal/test';",
    "import { App } from './app.js';",
    !isWeb && "import { Greeter } from './greeter.js';",
    '',
    "test('greets with the configured word', async (t) => {",
    '  const context = await startTestContext(App, {',
    `    properties: { 'greeting.word': 'Hi'${isWeb ? ", 'server.port': 0, 'server.address': '127.0.0.1'" : ''} },`,
    hasRedis && '    overrides: [{ token: RedisClient, useValue: {} }],',
    '  });',
    '  t.after(() => context.close());',
    '',
    isWeb && '  const response = await fetch(`${context.getBean(WebServer).url}/hello/Ada`);',
    isWeb && "  assert.deepEqual(await response.json(), { message: 'Hi, Ada' });",
    !isWeb && "  assert.equal(context.getBean(Greeter).greet('Ada'), 'Hi, Ada');",
    '});',
    '',
  ];
  return lines.filter((line) => line !== false).join('\n');
}
