import { Bean, Component, Configuration, PostConstruct, PreDestroy } from '@vernal/core';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, repository } from '../../../test/support/project.js';
import { IMPORTS, outputOf } from './support/application.js';
import { logged, start } from './support/context.js';

describe.each(['legacy', 'standard'] as const)('under %s decorators', (decorators) => {
  it('a decorator in a scanned class that is not a bean is named', async () => {
    const files = {
      'src/strays.ts': `
        export class Warmer { @PostConstruct() warm() {} @PreDestroy() cool() {} }
        export class Setup { @PostConstruct() init() {} @Bean(Date) date() { return new Date(); } }
        export class Audit { @Listener(Date) record() {} }
        export class Report { @Inject(Date) date; }
        @Profile('dev') export class Seed {}
        class Hidden { @PreDestroy() flush() {} }
        @Component() export class Shop { warmer = new Warmer(); }`,
    };

    expect(await outputOf(files, { decorators })).toEqual([
      'UNUSED_DECORATOR: @PostConstruct on Warmer.warm has no effect, because Warmer is not a bean.',
      'UNUSED_DECORATOR: @Bean on Setup.date has no effect, because Setup is not a bean.',
      'UNUSED_DECORATOR: @Listener on Audit.record has no effect, because Audit is not a bean.',
      'UNUSED_DECORATOR: @Inject on Report.date has no effect, because Report is not a bean.',
      'UNUSED_DECORATOR: @Profile on Seed has no effect, because Seed is not a bean.',
      expect.stringMatching(/^UNUSED_DECORATOR: @PreDestroy on (Hidden\.)?flush /),
    ]);
  });

  it('so is one that a subclass does not inherit, or that does nothing on what a @Bean method returns', async () => {
    const parts = `
      @Profile('dev') export abstract class Seeder {}
      @Component() export class Users extends Seeder {}
      export class Client { @Bean(Date) date() { return new Date(); } }
      export abstract class Shared { @Bean(URL) home() { return new URL('app:home'); } }
      @Configuration() export class Setup extends Shared { @Bean(Client) client() { return new Client(); } }`;

    expect(await outputOf({ 'src/parts.ts': parts }, { decorators })).toEqual([
      'UNUSED_DECORATOR: @Profile on Seeder has no effect, because Seeder is not registered itself.',
      'UNUSED_DECORATOR: @Bean on Client.date has no effect, because Client is not registered itself.',
    ]);
  });

  it('a class that is, or may become, part of a bean is not', async () => {
    const hook = '{ @PostConstruct() init() {} }';
    const files = {
      'src/bases.ts': `
        export abstract class Base ${hook}
        @Component() export class Sub extends Base {}
        export abstract class BaseOfOff ${hook}
        @Component() @Profile('off') export class Off extends BaseOfOff {}
        export class Imported ${hook}
        @Configuration({ imports: [Imported] }) @Profile('off') export class Importer {}
        export function mixin(Inner) { class Mixed extends Inner ${hook} return Mixed; }
        mixin(Object);`,
      'src/smtp.ts': `export class Smtp ${hook}`,
      'src/pool.ts': `export class Pool ${hook}`,
      'src/connect.ts': `import { Pool } from './pool.js'; export const connect = () => new Pool();`,
      'src/setup.ts': `
        import { Smtp } from './smtp.js';
        import { connect } from './connect.js';
        class Local ${hook}
        @Configuration() export class Setup {
          @Bean(token('mailer')) @Profile('off') mailer() { return new Smtp(); }
          @Bean(token('pool'), { lazy: true }) pool() { return connect(); }
          @Bean(token('local')) local() { return new Local(); }
        }`,
      'src/by-hand.ts': `export class ByHand ${hook}`,
      'src/shop.test.ts': `export class Fake ${hook}`,
    };
    const beforeRefresh = `
      await import('./shop.test.js');
      const { ByHand } = await import('./by-hand.js');
      await new ApplicationContext().register(ByHand).refresh();`;

    expect(await outputOf(files, { decorators, beforeRefresh })).toEqual([]);
  });
});

describe("another framework's", () => {
  it('hook is named, unless the bean has a hook of its own that can call it', async () => {
    class Client {
      onModuleDestroy() {}
    }
    @Configuration()
    class Forgot {
      onModuleInit() {}
      @Bean(Client)
      client() {
        return new Client();
      }
    }
    @Component()
    class Moved {
      @PostConstruct() onModuleInit() {}
      onApplicationShutdown() {}
      @PreDestroy() stop() {
        this.onApplicationShutdown();
      }
    }
    await start([Forgot, Moved]);

    expect(logged).toEqual([
      expect.stringMatching(/^Forgot has NestJS's hook onModuleInit\(\).* Put @PostConstruct\(\) on it/),
      expect.stringMatching(/^Forgot.client has .* Add \{ destroyMethod: 'onModuleDestroy' \} to @Bean/),
    ]);
  });

  it('decorator is named on a bean, and on a class that a bean asks for', async () => {
    const files = {
      'node_modules/@nestjs/common/index.js': `
        exports.Injectable = () => (type) => Reflect.defineMetadata('__injectable__', true, type);
        exports.Inject = (param) => (type, _, index) => Reflect.defineMetadata('self:paramtypes', [{ index, param }], type);
        exports.OnEvent = () => (_, __, { value }) => Reflect.defineMetadata('EVENT_LISTENER_METADATA', [], value);`,
      'src/shop.ts': `import * as nest from '@nestjs/common';
        @nest.Injectable() export class Mailer {}
        @nest.Injectable() export class OnlyForNest {}
        @Component() export class Shop {
          constructor(@nest.Inject('backup') mailer: Mailer) {}
          @nest.OnEvent('sold') sold() {}
        }`,
    };

    expect((await outputOf(files, { format: 'commonjs' })).filter((line) => line.startsWith('OTHER_'))).toEqual([
      "OTHER_FRAMEWORK: Shop uses NestJS's @Inject, which has no effect on a bean.",
      "OTHER_FRAMEWORK: Shop uses NestJS's @OnEvent, which has no effect on a bean.",
      "OTHER_FRAMEWORK: Shop asks for Mailer, which has NestJS's @Injectable. That does not make it a bean.",
    ]);
  });
});

it('a second copy of Vernal is an error where a bean loses something by it, and otherwise a warning', async () => {
  const project = createProject({
    'src/shared/parts.ts': `${IMPORTS}
      @Component() export class Plain {}
      @Component({ scope: 'prototype' }) export class Scoped {}
      export class Base { @PreDestroy() flush() {} }`,
    'src/main.ts': `${IMPORTS} import { Base, Plain, Scoped } from './shared/parts.js';
      @Component() class Heir extends Base {}
      const context = new ApplicationContext().register(Plain, Scoped, Heir);
      await context.scan('dist/shared');
      await context.refresh().catch((error) => console.log(error.message));`,
  });
  const modules = join(project.directory, 'dist/shared/node_modules');
  for (const part of ['dist', 'package.json']) {
    cpSync(join(repository, 'packages/core', part), join(modules, '@vernal/core', part), { recursive: true });
  }
  cpSync(join(repository, 'node_modules/reflect-metadata'), join(modules, 'reflect-metadata'), { recursive: true });
  const { stdout, stderr } = await project.run();

  expect(stdout).toMatch(/^2 problems:\n1\. Scoped .*second copy of Vernal, in .*shared.node_modules.*\n2\. Heir /);
  expect(stderr).toMatch(/Plain is decorated by a second copy of Vernal, in \S+core\. Install one copy/);
  expect(stderr).toMatch(/Scoped is decorated by a second copy .* so the scan does not find it/);
});
