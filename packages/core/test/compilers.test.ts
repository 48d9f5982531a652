import ts from 'typescript';
import { createProject } from '../../../test/support/project.js';

/** Reaches each feature without parameter decorators or emitted types, so that every compiler can build it. */
const PORTABLE = `
  import { all, ApplicationContext, Bean, Component, composeDecorators, Configuration, Environment, Inject, lazy,
    Lifecycle, Listener, MapPropertySource, named, optional, Order, PostConstruct, PreDestroy, Profile, provider, token,
    Value, value } from '@vernal/core';

  const GREETING = token<string>('greeting');
  const Prototype = composeDecorators(Component({ scope: 'prototype' }));
  class Sold {}
  abstract class Tax {}
  @Component({ name: 'vat' }) @Order(2) class Vat extends Tax {}
  @Order(1) @Component class Duty extends Tax {}
  @Component @Profile('abroad') class Toll extends Tax {}
  @Prototype class Receipt {}
  @Component({ scope: 'request' }) class Basket { total = 3; }

  @Configuration({ imports: [Vat, Duty, Toll, Receipt, Basket] })
  class Setup {
    @Bean(GREETING, { inject: [value('\${word:Hello}'), named(Tax, 'vat')] })
    async greeting(word: string, tax: Tax) { return word + ' ' + tax.constructor.name + ' ' + this.date().getTime(); }
    @Bean(Date) date() { return new Date(7); }
    @Bean(URL) static home() { return new URL('app:home'); }
  }

  @Component({ inject: [GREETING, all(Tax), optional(Toll), provider(Receipt), lazy(() => Till), Basket] })
  class Store {
    @Inject(URL) home!: URL;
    constructor(readonly greeting: string, readonly taxes: Tax[], readonly toll: Toll | undefined,
      readonly receipt: () => Receipt, readonly till: { id: string }, readonly basket: Basket) {}
    @PostConstruct open() { console.log('store opens', this.home.href); }
  }

  @Lifecycle
  class Shop extends Store {
    @Value('\${size}', Number) size!: number;
    @PostConstruct() async stock() { console.log('shop stocks', this.size + 1); }
    @Listener(Sold) onSold() { console.log('sold', this.basket.total, this.till.id); }
    @PreDestroy() lock() { console.log('shop locks'); }
    start() { console.log(this.greeting, this.taxes.map((tax) => tax.constructor.name).join(), this.toll); }
    stop() { console.log('fresh', this.receipt() !== this.receipt()); }
  }

  @Component({ inject: [Shop] }) class Till { id = 'till'; constructor(shop: Shop) {} }

  async function main() {
    const environment = new Environment();
    environment.propertySources.addLast(new MapPropertySource('test', { size: '4' }));
    const context = new ApplicationContext({ environment }).register(Setup, Shop, Till);
    await context.refresh();
    await context.runInScope('request', () => context.publishEvent(new Sold()));
    await context.close();
  }
  void main();`;

const PRINTED =
  'store opens app:home\nshop stocks 5\nHello Vat 7 Duty,Vat undefined\nsold 3 till\nfresh true\nshop locks\n';

/** A project whose one file is compiled by TypeScript itself. */
function compiledByTsc(source: string, options: ts.CompilerOptions) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, ...options };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  return createProject({ 'dist/main.js': outputText }, { format: 'commonjs' });
}

const LEGACY = { experimentalDecorators: true };
const TYPED = { ...LEGACY, emitDecoratorMetadata: true };
const swc = (decorators: 'legacy' | 'legacy-untyped' | 'standard') => (source: string) =>
  createProject({ 'src/main.ts': source }, { decorators });
const tsc = (options: ts.CompilerOptions) => (source: string) => compiledByTsc(source, options);

const typed = [
  ['swc, legacy with types', swc('legacy')],
  ['tsc, legacy with types', tsc(TYPED)],
  ['tsc, legacy with types, fields set in constructors', tsc({ ...TYPED, target: ts.ScriptTarget.ES2020 })],
] as const;
const untyped = [
  ['swc, legacy without types', swc('legacy-untyped')],
  ['tsc, legacy without types', tsc(LEGACY)],
  ['swc, standard', swc('standard')],
  ['tsc, standard', tsc({})],
] as const;

it.each([...typed, ...untyped])('reaches every feature through inject lists: %s', async (_, compile) => {
  expect(await compile(PORTABLE).run()).toMatchObject({ stdout: PRINTED, stderr: '', code: 0 });
});

const BY_TYPES = `
  import { ApplicationContext, Bean, Component, Configuration, Inject } from '@vernal/core';
  @Component() class Clock {}
  @Component() class Base { constructor(readonly clock: Clock) {} }
  @Component() class Shop extends Base { open = true; @Inject() date!: Date; }
  @Configuration() class Setup { @Bean() date(clock: Clock): Date { return new Date(7); } }
  const context = new ApplicationContext().register(Clock, Shop, Setup);
  context.refresh().then(
    () => console.log(context.getBean(Shop).clock instanceof Clock, context.getBean(Shop).date.getTime()),
    ({ problems }) => console.log(problems.map(({ message }) => message).join('\\n')),
  );`;

it.each(typed)('needs nothing but emitted types: %s', async (_, compile) => {
  expect(await compile(BY_TYPES).run()).toMatchObject({ stdout: 'true 7\n', stderr: '' });
});

it.each(untyped)('names each place that lacks a type, and the likely cause: %s', async (_, compile) => {
  const lines = (await compile(BY_TYPES).run()).stdout.trim().split('\n');

  expect(
    lines.map((line) => /^The type of (.*) is unknown: .* emits no types.* See .*main\.js:\d+\.$/.exec(line)?.[1]),
  ).toEqual(["Shop's constructor parameter 1", "Shop's field date", "Setup.date's result", "Setup.date's parameter 1"]);
});

// Not under swc, whose helper throws a ReferenceError when a decorator sets a private field.
it('reaches private members and accessors under standard decorators', async () => {
  const { stdout, stderr } = await tsc({})(
    `
    import { ApplicationContext, Bean, Component, Inject, Listener, PostConstruct, PreDestroy, Value } from '@vernal/core';
    @Component
    class Base {
      @PostConstruct #init() { console.log('base'); }
    }
    @Component
    class Clocks {
      @Bean(Date, { inject: [Base] }) #date(base: Base) { return new Date(base ? 7 : 0); }
    }
    @Component
    class Vault extends Base {
      @Inject(Date) #date!: Date;
      @Value('\${code:1234}', Number) accessor code!: number;
      @PostConstruct #init() { console.log(this.#date.getTime(), this.code); }
      @Listener(URL) #hear(event: URL) { console.log(event.href); }
      @PreDestroy #end() { console.log('end'); }
    }
    const parent = new ApplicationContext().register(Base, Clocks);
    const child = new ApplicationContext({ parent }).register(Vault);
    parent.refresh().then(() => child.refresh()).then(() => child.publishEvent(new URL('app:x'))).then(() => child.close());
  `,
  ).run();

  expect(stdout + stderr).toBe('base\nbase\n7 1234\napp:x\nend\n');
});

it('tells classes of one minified name apart, with code generation switched off', async () => {
  const { stdout, stderr } = await swc('legacy')(
    `
    import { ApplicationContext, Component } from '@vernal/core';
    const First = (() => { @Component() class e { id = 1; } return e; })();
    const Second = (() => { @Component() class e { constructor(readonly first: First) {} } return e; })();
    const context = new ApplicationContext().register(Second, First);
    await context.refresh();
    console.log(context.getBean(Second).first.id);
  `,
  ).run({ nodeArgs: ['--disallow-code-generation-from-strings'] });

  expect(stdout + stderr).toBe('1\n');
});

it('blames an import cycle between files, which lazy() then breaks', async () => {
  const run = (dependency: string) =>
    createProject(
      {
        'src/hen.ts': `import { Component } from '@vernal/core'; import { Egg } from './egg.js';
          @Component({ inject: [Egg] }) export class Hen { name = 'hen'; constructor(egg: unknown) {} }`,
        'src/egg.ts': `import { Component, lazy } from '@vernal/core'; import * as hen from './hen.js';
          const find = () => { try { return hen.Hen; } catch {} };
          @Component({ inject: [${dependency}] }) export class Egg { constructor(readonly hen: unknown) {} }`,
        'src/main.ts': `import { ApplicationContext } from '@vernal/core'; import { Hen } from './hen.js'; import { Egg } from './egg.js';
          const context = new ApplicationContext().register(Hen, Egg);
          context.refresh().then(() => console.log(context.getBean(Egg).hen.name), (error) => console.log(error.message));`,
      },
      { format: 'commonjs' },
    ).run();

  expect((await run('find()')).stdout).toMatch(/Egg's constructor parameter 1 .* import cycle .* use lazy/);
  expect((await run('lazy(() => hen.Hen)')).stdout).toBe('hen\n');
});
