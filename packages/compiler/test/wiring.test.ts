import { join } from 'node:path';
import { application, createSources, type SourceOptions } from './support/sources.js';

const shop = {
  ...application(
    `console.log(JSON.stringify({
      ...context.getBean(Orders).describe(),
      byToken: context.getBean(tokenOf<Sender>()).constructor.name,
      byClass: context.getBean(tokenOf<Store>()).constructor.name,
    }))`,
    `import { Orders } from './orders.js';
     import type { Sender } from '~/mail/index.js';
     import type { Store } from './stores.js';`,
  ),
  'src/mail/mailer.ts': `
    export interface Mailer { send(): void }
    export interface BulkMailer extends Mailer {}
    throw new Error('A file of types was loaded.');`,
  'src/mail/index.ts': `export { Mailer as Sender } from './mailer.js'; export * from './smtp.js';`,
  'src/mail/smtp.ts': `
    import { Component } from '@vernal/boot';
    import { BulkMailer } from './mailer.js';
    abstract class Base implements BulkMailer { send() {} }
    @Component() export class Smtp extends Base {}`,
  'src/post.ts': `
    import { Component } from '@vernal/boot';
    export interface Mailer {}
    @Component() export class Postman implements Mailer {}`,
  'src/rules.ts': `
    import { Bean, Component, Configuration, Order, token } from '@vernal/boot';
    import type { Clock } from './clock.js';
    export interface Rule<T = unknown> { name: string }
    export interface Currency { code: string }
    export const Currency = token<Currency>('Currency');
    @Component() @Order(2) export class Late implements Rule<string> { name = 'late' }
    @Configuration() export class Rules {
      @Bean() @Order(1) async early(clock: Clock): Promise<Rule> { return { name: 'early at ' + clock.now }; }
      @Bean() async clock(): Promise<Clock> { return { now: 7 }; }
      @Bean(Currency) euro() { return { code: 'EUR' }; }
    }`,
  'src/clock.ts': `export class Clock { now = 0 }`,
  'src/stores.ts': `
    import { Component } from '@vernal/boot';
    import { Orders } from './orders.js';
    export abstract class Store {}
    export abstract class Queue {}
    @Component() export class LookAlike implements Store, Queue {}
    @Component() export class RealStore extends Store {}
    @Component() export class Report { constructor(readonly orders: () => Orders, readonly direct: Orders) {} }`,
  'src/orders.ts': `
    import { composeDecorators, Inject, type Logger, Service, Value } from '@vernal/boot';
    import { Sender, Smtp } from '~/mail/index.js';
    import type * as post from './post.js';
    import type { Currency, Rule } from './rules.js';
    import { Queue, Report, Store } from './stores.js';
    interface Audit {}
    type Supplier<T> = () => T;
    const Mine = composeDecorators(Service);
    @Mine export class Orders {
      @Inject() smtp!: Smtp;
      @Value('\${retries:3}') retries!: number;
      constructor(
        readonly sender: Sender, readonly postman: post.Mailer, readonly rules: readonly Rule<number>[],
        readonly store: Store, readonly queue: Queue, readonly report: Supplier<Report>, readonly currency: Currency,
        readonly logger: Logger, readonly absent: Audit | undefined, readonly audit?: Audit,
        readonly audits: Audit[] = ['default'],
      ) {}
      describe() {
        const names = [this.sender, this.smtp, this.postman, this.store, this.queue, this.report()];
        const { rules, currency, retries, audits } = this;
        return {
          names: names.map((each) => each.constructor.name), rules: rules.map(({ name }) => name),
          currency, retries, audits, rest: [typeof this.logger.info, typeof this.absent, typeof this.audit],
        };
      }
    }`,
};

test.each<SourceOptions>([
  { format: 'module', decorators: 'standard' },
  { format: 'module', decorators: 'legacy' },
  { format: 'commonjs', decorators: 'standard' },
  { format: 'commonjs', decorators: 'legacy' },
])('types wire an application: $format, $decorators decorators', async (options) => {
  const project = createSources(shop, { ...options, compilerOptions: { paths: { '~/*': ['./src/*'] } } });
  const { stdout, stderr } = await project.run();
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    names: ['Smtp', 'Smtp', 'Postman', 'RealStore', 'LookAlike', 'Report'],
    rules: ['early at 7', 'late'],
    currency: { code: 'EUR' },
    retries: 3,
    audits: ['default'],
    rest: ['function', 'undefined', 'undefined'],
    byToken: 'Smtp',
    byClass: 'RealStore',
  });
});

test('an explicit dependency wins, and only an injected class is loaded', async () => {
  const project = createSources(
    {
      ...application(`console.log(context.getBean('listed').got, context.getBean('marked').got)`),
      'heavy.ts': `export class Heavy {}; console.log('loaded');`,
      'src/beans.ts': `
        import { Component, Inject, Profile, value } from '@vernal/boot';
        import type { Heavy } from '../heavy.js';
        const Traced = (...args: unknown[]) => {};
        @Component({ inject: [value('listed')] }) export class Listed { constructor(readonly got: Heavy) {} }
        @Component() export class Marked {
          constructor(@Inject(value('marked')) readonly got: Heavy) {}
          @Traced convert(heavy: Heavy): Heavy { return heavy; }
        }
        @Component() @Profile('off') export class Off { constructor(heavy: Heavy) {} }
        export class Plain { constructor(heavy: Heavy) {} }`,
    },
    { decorators: 'legacy' },
  );
  expect(await project.run()).toMatchObject({ stdout: 'listed marked\n', stderr: '' });
});

test('types come from installed declarations, from Node.js and from the packages of a workspace', async () => {
  const manifest = (name: string, rest: object) => JSON.stringify({ name, type: 'module', ...rest });
  const project = createSources({
    ...application(`console.log(context.getBean('user').all.map((each) => each.constructor.name).join())`),
    'node_modules/contracts/package.json': manifest('contracts', { types: 'index.d.ts' }),
    'node_modules/contracts/index.d.ts': `export interface Port {}; export declare class Ghost {}`,
    'node_modules/dual/package.json': manifest('dual', {
      exports: { types: './index.d.ts', import: './index.js', require: './index.cjs' },
    }),
    'node_modules/dual/index.d.ts': `export * from './client.js';`,
    'node_modules/dual/client.d.ts': `interface Closer {} declare class C implements Closer {} export { C as Client, Closer };`,
    'node_modules/dual/index.js': `export class Client {}`,
    'node_modules/dual/index.cjs': `throw new Error('The other copy was loaded.');`,
    'node_modules/old/package.json': JSON.stringify({ name: 'old' }),
    'node_modules/old/index.js': `module.exports = class Old { static Part = class Part {} };`,
    'node_modules/@types/old/index.d.ts': `declare class Old {} declare namespace Old { class Part {} } export = Old;`,
    'packages/shared/package.json': manifest('shared', { exports: './src/index.ts' }),
    'packages/shared/src/index.ts': `
      import { Component } from '@vernal/boot';
      export interface Ledger {}
      @Component() export class Books implements Ledger {}`,
    'src/config.ts': `
      import { EventEmitter } from 'node:events';
      import { Bean, Component, Configuration } from '@vernal/boot';
      import type { Ghost, Port } from 'contracts';
      import { Client } from 'dual';
      import Old from 'old';
      import { Books } from 'shared';
      @Component() export class Adapter implements Port {}
      @Configuration({ imports: [Books] }) export class Config {
        @Bean() client(): Client { return new Client(); }
        @Bean() ghost(): Ghost { return new Map(); }
        @Bean() old(): Old { return new Old(); }
        @Bean() part(): Old.Part { return new Old.Part(); }
        @Bean() events(): EventEmitter { return new EventEmitter(); }
      }`,
    'src/barrel.ts': `export type { Client as Renamed } from 'dual';`,
    'src/user.ts': `
      import type { EventEmitter } from 'events';
      import { Component } from '@vernal/boot';
      import type { Ghost, Port } from 'contracts';
      import type Old from 'old';
      import type { Ledger } from 'shared';
      import type { Renamed } from './barrel.js';
      @Component() export class User {
        all: object[];
        constructor(a: Port, b: Renamed, c: import('dual').Closer, d: Ghost, e: Old, f: Old.Part, g: EventEmitter, h: Ledger) {
          this.all = [a, b, c, d, e, f, g, h];
        }
      }`,
  });
  project.link('shared', join(project.directory, 'packages', 'shared'));
  expect(await project.run()).toMatchObject({
    stdout: 'Adapter,Client,Client,Map,Old,Part,EventEmitter,Books\n',
    stderr: '',
  });
});

test('a type that cannot be followed is a start-up problem with its line, never a bean', async () => {
  const project = createSources({
    ...application(),
    'src/beans.ts': `import { Bean, Component, Configuration } from '@vernal/boot';
      import type { Lost } from './nowhere.js';
      interface Repo<T> {}
      @Component() export class Users implements Repo<string>, Partial<Users> {}
      @Component() export class Posts implements Repo<number> {}
      @Component() export class Needy<T> {
        constructor(
          lost: Lost,
          either: Users | Posts,
          partial: Partial<Posts>,
          parameter: T,
          repo: Repo<string>,
        ) {}
      }
      @Configuration() export class Config { @Bean() untyped() { return 1; } }`,
  });
  const { code, stderr } = await project.run();
  expect(code).toBe(1);
  const report = stderr.replace(/\s+/g, ' ');
  expect(report).toMatch(
    /Lost cannot be followed, because the module '.\/nowhere.js' cannot be found\..*?src\/beans.ts:8/,
  );
  expect(report).toMatch(/Users \| Posts is a union\..*?src\/beans.ts:9/);
  expect(report).toContain('Partial<...> is computed from other types');
  expect(report).toContain('T is a type parameter');
  expect(report).toMatch(/needs a Repo .*2 beans/);
  expect(report).toContain('the method declares no return type');
});

test('a settings field is bound as its type says, in a nested class too', async () => {
  const project = createSources({
    ...application(`console.log(JSON.stringify(context.getBean('mailProperties')))`),
    'src/server.ts': `export class Server { host?: string; port?: number; backup?: Server }`,
    'src/properties.ts': `
      import { ConfigurationProperties, Duration, Property } from '@vernal/boot';
      import type { Server } from './server.js';
      enum Level { Low = 'low', High = 'high' }
      @ConfigurationProperties('mail') export class MailProperties {
        ports: number[] = [];
        mode: 'plain' | 'tls' = 'plain';
        level?: Level;
        servers: readonly Server[] = [];
        limits: Record<string, number> = {};
        main?: Server;
        spare?: Server;
        @Property(Duration) timeout: number = 0;
      }`,
    'application.yml': `mail: { ports: '1,2', mode: TLS, level: high, servers: [{ port: 3 }], limits: { a: 4 }, main: { port: 5 }, timeout: 1s }`,
  });
  const { stdout, stderr } = await project.run();
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    ...{ ports: [1, 2], mode: 'tls', level: 'high', servers: [{ port: 3 }] },
    ...{ limits: { a: 4 }, main: { port: 5 }, timeout: 1000 },
  });
  expect((await project.run('--mail.mode=ssl')).stderr).toContain('one of plain, tls');
});

test('emitDecoratorMetadata gives other libraries what tsc gives them', async () => {
  const project = createSources(
    {
      'src/types.ts': `export interface Shape {} export class Thing {} export enum Kind { A } export type Id = string;`,
      'src/main.ts': `
        import '@vernal/boot';
        import { Id, Kind, Shape, Thing } from './types.js';
        const Mark = (target: object) => console.log(Reflect.getMetadata('design:paramtypes', target).map((it) => it.name).join());
        @Mark class A { constructor(a: Shape, b: Thing, c: Kind, d: Id, e: Thing[], f: Date, g: Thing | null, h?: Thing) {} }`,
    },
    { decorators: 'legacy' },
  );
  expect(await project.run()).toMatchObject({ stdout: 'Object,Thing,Number,String,Array,Date,Object,Thing\n' });
});
