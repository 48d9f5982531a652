import { Component } from '@vernal/core';
import ts from 'typescript';
import { IMPORTS, outputOf } from './support/application.js';
import { start } from './support/context.js';

it('a default value is found whatever comes before it', async () => {
  class Absent {}
  @Component()
  class Till {
    static note = 'constructor(a, b)';
    nested = class {
      constructor(_required: unknown) {}
    };
    constructor(
      readonly pattern: RegExp = /\)/,
      readonly text = `${`)`}, `,
      { size }: { size?: number } = { size: 1 },
      readonly absent: Absent = new Absent(),
    ) {
      expect(size).toBe(1);
    }
  }

  expect((await start([Till])).getBean(Till).absent).toBeInstanceOf(Absent);
});

describe.each(['legacy-untyped', 'standard'] as const)('with no emitted types (%s)', (decorators) => {
  it('a parameter after a default value is an error, and a default that hides a bean is a warning', async () => {
    const parts = `
      @Component() export class Db {}
      @Component() export class Repo { constructor(retries = 3, db: Db) {} }
      @Component() export class Heir extends Repo {}
      @Configuration() export class Setup { @Bean(Date) date(offset = 0, db: Db) { return new Date(); } }
      @Component() export class ByName { constructor(db: Db = null) {} }
      @Component() export class ByClass { constructor(store = new Db()) {} }
      @Component() export class Options { constructor(environment = 'dev', db = {}, since = new Date(), ...rest) {} }
      @Component({ inject: [] }) export class Deliberate { constructor(db = new Db(), label?: string) {} }`;
    const lines = await outputOf({ 'src/parts.ts': parts }, { decorators });

    expect(lines.map((line) => line.replace(/ is unknown.*/, '')).sort()).toEqual([
      expect.stringMatching(/^1\. The type of \w+'s constructor parameter 2$/),
      expect.stringMatching(/^2\. The type of \w+'s constructor parameter 2$/),
      '3 problems:',
      "3. The type of Setup.date's parameter 2",
      "DEFAULT_INSTEAD_OF_BEAN: The type of ByClass's constructor parameter 1",
      "DEFAULT_INSTEAD_OF_BEAN: The type of ByName's constructor parameter 1",
    ]);
  });
});

describe('in an import cycle', () => {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const compile = (source: string) => ts.transpileModule(IMPORTS + source, { compilerOptions }).outputText;
  const run = (parameters: string, change = (code: string) => code) =>
    outputOf(
      {
        'dist/cache.js': compile(`import { Shop } from './shop.js';
          export const isShop = (it) => it instanceof Shop;
          @Component() export class Cache {}`),
        'dist/shop.js': change(
          compile(`import { lazy } from '@vernal/core'; import { Cache, Options } from './cache.js';
            @Component() export class Shop { constructor(${parameters}) {} }`),
        ),
      },
      { format: 'commonjs' },
    );
  const refusal = ['1 problem:', expect.stringMatching(/Shop's constructor parameter 2 is unknown: .*import cycle/)];

  it('a bean is not swapped for the default value', async () => {
    expect(await run('options: Options = {}, store: Cache = null')).toEqual(refusal);
  });

  it('nor where the compiler knew that the type is a class', async () => {
    const unguarded = (code: string) => code.replace(/typeof \(_b = .*? : Object/, 'cache_js_1.Cache');
    expect(await run('options: Options = {}, store: Cache = null', unguarded)).toEqual(refusal);
  });

  it('an interface keeps its default value', async () => {
    expect(await run('@Inject(lazy(() => Cache)) store: Cache, options: Options = {}')).toEqual([]);
  });
});
