import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AutoConfiguration, ConditionalOnBean, ConditionalOnProperty } from '@vernal/autoconfigure';
import {
  Application,
  ApplicationArguments,
  Bean,
  Component,
  ConfigurationProperties,
  Environment,
  PreDestroy,
  token,
  value,
} from '@vernal/boot';
import { startTestContext, type TestContextOptions } from '@vernal/test';
import { createFolder, createProject, repository } from '../../../test/support/project.js';

const Sender = token<{ send(): string }>('Sender');
const events: string[] = [];

@Component({ provides: [Sender] })
class Mailer {
  constructor() {
    events.push('real mailer built');
  }

  send() {
    return 'real';
  }
}

class Pool {}

@AutoConfiguration()
@ConditionalOnProperty('db.url')
class PoolAutoConfiguration {
  @Bean(Pool)
  pool() {
    return new Pool();
  }
}

@Component()
@ConditionalOnBean(Pool)
class Migrations {}

@Application({ scan: false, imports: [Mailer, Migrations, PoolAutoConfiguration] })
class Shop {
  constructor(readonly mailer: Mailer) {}

  @PreDestroy()
  stop() {
    events.push('shop stopped');
  }
}

beforeEach(() => void events.splice(0));

test('starts the real application, and await using closes it', async () => {
  {
    await using context = await startTestContext(Shop);
    expect(context.getBean(Shop).mailer.send()).toBe('real');
  }
  expect(events).toEqual(['real mailer built', 'shop stopped']);
});

describe('an override', () => {
  test.each([[Mailer], [Sender], ['mailer']])('of %p replaces the bean under every token', async (token) => {
    const fake = { send: () => 'fake' };
    await using context = await startTestContext(Shop, { overrides: [{ token, useValue: fake }] });
    for (const bean of [context.getBean(Shop).mailer, context.getBean(Sender), context.getBean('mailer')]) {
      expect(bean).toBe(fake);
    }
    expect(events).toEqual([]);
  });

  test('can be a class, which the container builds', async () => {
    @Component()
    class FakeMailer {
      constructor(private readonly environment: Environment) {}

      send() {
        return this.environment.getRequiredProperty('reply');
      }
    }
    await using context = await startTestContext(Shop, {
      overrides: [{ token: Sender, useClass: FakeMailer }],
      properties: { reply: 'sent' },
    });
    expect(context.getBean(Mailer).send()).toBe('sent');
  });

  test('can be a class that lists its dependencies, or one that is bound', async () => {
    @Component({ inject: [value('${reply}')] })
    class ListingMailer {
      constructor(private readonly reply: string) {}
      send = () => this.reply;
    }
    @ConfigurationProperties('fake')
    class BoundMailer {
      reply = '';
      send = () => this.reply;
    }
    const properties = { reply: 'sent', 'fake.reply': 'sent' };
    for (const useClass of [ListingMailer, BoundMailer]) {
      await using context = await startTestContext(Shop, { overrides: [{ token: Sender, useClass }], properties });
      expect(context.getBean(Mailer).send()).toBe('sent');
    }
  });

  test('of a lazy bean is lazy', async () => {
    @Component({ lazy: true })
    class Archive {}
    await using context = await startTestContext(Archive, { overrides: [{ token: Archive, useClass: Mailer }] });
    expect(events).toEqual([]);
    expect(context.getBean(Archive)).toBeInstanceOf(Mailer);
  });

  test.each([{}, { 'vernal.autoconfigure.exclude': 'PoolAutoConfiguration' }])(
    'is seen by conditions, also where the real bean is off (%j)',
    async (properties) => {
      await using without = await startTestContext(Shop, { properties });
      await using context = await startTestContext(Shop, { properties, overrides: [{ token: Pool, useValue: {} }] });
      expect([without.containsBean(Migrations), context.containsBean(Migrations)]).toEqual([false, true]);
    },
  );

  test('that matches nothing is an error', async () => {
    const start = startTestContext(Shop, { overrides: [{ token: Date, useValue: new Date() }] });
    await expect(start).rejects.toThrow('The override of Date matches no bean');
    expect(events).toEqual([]);
  });

  test.each([[[{ token: undefined, useValue: 1 }]], [[{ token: Mailer }]], [[[Mailer, {}]]], [{}], [[null]]])(
    'of the wrong shape is refused (%#)',
    async (overrides) => {
      await expect(startTestContext(Shop, { overrides: overrides as never })).rejects.toThrow(
        'overrides must be a list',
      );
    },
  );
});

describe('settings', () => {
  const cwd = createFolder({
    'application.yml': 'a: file\nb: file\nc: file',
    'application-ci.yml': 'c: profile',
    '.env': 'D=dotenv',
  });
  const read = async (options: TestContextOptions) => {
    await using context = await startTestContext(Shop, { cwd, ...options });
    return ['a', 'b', 'c', 'd', 'path'].map((key) => context.environment.getProperty(key));
  };

  test("come from the application's files, and not from the machine", async () => {
    expect(await read({})).toEqual(['file', 'file', 'file', undefined, undefined]);
  });

  test('come from properties, then from the variables and the profiles that are given', async () => {
    const options = { properties: { a: 'test', vernal: { dotenv: { enabled: true } } }, env: { A: 'env', B: 'env' } };
    expect(await read({ ...options, profiles: 'ci' })).toEqual(['test', 'env', 'profile', 'dotenv', undefined]);
  });

  test('in properties can choose the config files', async () => {
    expect((await read({ properties: { 'vernal.profiles.active': 'ci' } }))[2]).toBe('profile');
  });
});

test("takes bootstrap's options", async () => {
  await using context = await startTestContext(Shop, {
    args: ['orders.csv'],
    initializers: [(each) => void each.registerInstance('answer', 42)],
  });
  expect([context.getBean(ApplicationArguments).nonOptionArgs, context.getBean('answer')]).toEqual([
    ['orders.csv'],
    42,
  ]);
});

test('in a real process it sets no handler, ignores the command line and prints nothing', async () => {
  const { run } = createProject({
    'src/main.ts': `
      import { Application } from '@vernal/boot';
      import { startTestContext } from '@vernal/test';
      @Application({ scan: false }) class Shop {}
      const signals = [];
      process.on('newListener', (name) => String(name).startsWith('SIG') && signals.push(name));
      const context = await startTestContext(Shop);
      console.log(JSON.stringify([signals, context.environment.containsProperty('watch')]));
      await context.close();`,
  });
  expect(await run({ args: ['--watch=all'] })).toMatchObject({ code: 0, stdout: '[[],false]\n', stderr: '' });
});

test('the report of a failed start is shown only if the test does not catch the rejection', async () => {
  const { run } = createProject({
    'src/main.ts': `
      import { Application } from '@vernal/boot';
      import { startTestContext } from '@vernal/test';
      class Mailer {}
      @Application({ scan: false }) class Shop { constructor(mailer: Mailer) {} }
      import { test } from 'node:test';
      if (process.argv.includes('caught')) await startTestContext(Shop).catch(({ code }) => console.log(code));
      else if (process.argv.includes('tested')) test('starts', () => startTestContext(Shop));
      else await startTestContext(Shop);`,
  });
  const report = /Shop failed to start: 1 problem[^]*Put @Component\(\) on Mailer/;
  expect(await run({ args: ['caught'] })).toMatchObject({ code: 0, stdout: 'PROBLEMS\n', stderr: '' });
  expect(await run({ args: ['tested'], nodeArgs: ['--test-reporter=spec'] })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(report),
  });
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringMatching(report) });
});

test('the test in the manual passes under node:test', async () => {
  const page = readFileSync(join(repository, 'docs/testing.md'), 'utf8');
  const blocks = Array.from(page.matchAll(/^```ts title="(.+)"\n([^]*?)^```/gm), ([, title, code]) => [title, code]);
  const { run } = createProject(Object.fromEntries(blocks));
  const { code, stdout } = await run({ entry: 'dist/shop.test.js', nodeArgs: ['--test-reporter=tap'] });
  expect(stdout).toMatch(/^# pass 1$/m);
  expect(code).toBe(0);
});
