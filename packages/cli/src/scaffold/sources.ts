import { isWeb, type Starter } from './starters.js';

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

const CONTROLLER = `import { Controller, Get } from '@vernal/starter-rest';
import { z } from 'zod';
import { Greeter } from './greeter.js';

@Controller('/hello')
export class Hello {
  constructor(private readonly greeter: Greeter) {}

  @Get('/:name', { params: z.object({ name: z.string().max(40) }), response: z.object({ message: z.string() }) })
  greet({ params }: { params: { name: string } }): { message: string } {
    return { message: this.greeter.greet(params.name) };
  }
}
`;

/** The sources of a new project: a greeting that is served if it has a web starter, and else printed. */
export function sourceFiles(starters: readonly Starter[]): Record<string, string> {
  return {
    'src/main.ts': MAIN,
    'src/app.ts': APP,
    'src/greeter.ts': GREETER,
    'src/hello.ts': isWeb(starters) ? CONTROLLER : RUNNER,
    'src/app.test.ts': testOf(isWeb(starters), starters.includes('redis')),
  };
}

function testOf(serves: boolean, hasRedis: boolean): string {
  const lines = [
    "import assert from 'node:assert/strict';",
    "import { test } from 'node:test';",
    serves && "import { WebServer } from '@vernal/boot';",
    hasRedis && "import { RedisClient } from '@vernal/starter-redis';",
    "import { startTestContext } from '@vernal/test';",
    "import { App } from './app.js';",
    !serves && "import { Greeter } from './greeter.js';",
    '',
    "test('greets with the configured word', async (t) => {",
    '  const context = await startTestContext(App, {',
    `    properties: { 'greeting.word': 'Hi'${serves ? ", 'server.port': 0, 'server.address': '127.0.0.1'" : ''} },`,
    hasRedis && '    overrides: [{ token: RedisClient, useValue: {} }],',
    '  });',
    '  t.after(() => context.close());',
    '',
    serves && '  const response = await fetch(`${context.getBean(WebServer).url}/hello/Ada`);',
    serves && "  assert.deepEqual(await response.json(), { message: 'Hi, Ada' });",
    !serves && "  assert.equal(context.getBean(Greeter).greet('Ada'), 'Hi, Ada');",
    '});',
    '',
  ];
  return lines.filter((line) => line !== false).join('\n');
}
