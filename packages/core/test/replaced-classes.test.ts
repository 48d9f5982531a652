import { Component, Profile } from '@vernal/core';
import { transformSync } from 'esbuild';
import { IMPORTS, outputOf } from './support/application.js';
import { logged, start } from './support/context.js';

const REPLACERS = `
  const Subclass = (Inner) => class extends Inner { get via() { return 'subclass'; } };
  const Named = (Inner) => class Traced extends Inner { get via() { return 'named'; } };
  function Wrapper(Inner) {
    function Outer(...args) { return Object.assign(new Inner(...args), { via: 'wrapper' }); }
    Outer.prototype = Inner.prototype;
    return Outer;
  }
  const Proxied = (Inner) => new Proxy(Inner, { construct: (type, args) => Object.assign(new type(...args), { via: 'proxy' }) });
  @Component() export class Clock {}`;

const VIA = { Subclass: 'subclass', Named: 'named', Wrapper: 'wrapper', Proxied: 'proxy' };

/** For each kind of replacement: the other decorator above Vernal's, below it, and on a class that is switched off. */
function application(options: string, exported = 'export') {
  const classes = Object.keys(VIA).flatMap((replacer) => {
    const body = (name: string) => `${exported} class ${name}${replacer} {
      constructor(readonly clock: Clock) {}
      setBeanName(name) { this.name = name; }
      @PostConstruct() init() { console.log(this.name, this.via, this.clock instanceof Clock); }
    }`;
    return [
      `@${replacer} @Component(${options}) ${body('Above')}`,
      `@Component(${options}) @${replacer} ${body('Below')}`,
      `@${replacer} @Profile('off') @Component(${options}) ${body('Off')}`,
    ];
  });
  return [REPLACERS, ...classes].join('\n');
}

const withoutNames = (lines: string[]) => lines.map((line) => line.replace(/^.*?(\S+ \S+)$/, '$1')).sort();
const EXPECTED = Object.entries(VIA)
  .flatMap(([replacer, via]) => [`above${replacer} ${via} true`, `below${replacer} ${via} true`])
  .sort();

describe('a class that another decorator replaces is built once, as the replacement', () => {
  it.each(['export', ''])('under legacy decorators, with "%s"', async (exported) => {
    expect((await outputOf({ 'src/parts.ts': application('', exported) })).sort()).toEqual(EXPECTED);
  });

  it.each(['export', ''])('under standard decorators, with "%s"', async (exported) => {
    const files = { 'src/parts.ts': application('{ inject: [Clock] }', exported) };
    expect(withoutNames(await outputOf(files, { decorators: 'standard' }))).toEqual(withoutNames(EXPECTED));
  });

  it('under esbuild', async () => {
    const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
    const { code } = transformSync(IMPORTS + application('{ inject: [Clock] }'), { loader: 'ts', tsconfigRaw });
    expect(withoutNames(await outputOf({ 'dist/parts.js': code }))).toEqual(withoutNames(EXPECTED));
  });
});

it('a wrapper or a subclass that is exported beside its component does not replace it', async () => {
  const parts = `
    @Component() export class Till { @PostConstruct() init() { console.log(this.constructor.name); } }
    export const Watched = new Proxy(Till, {});
    export class Heir extends Till {}
    export default class extends Till {}`;

  expect(await outputOf({ 'src/parts.ts': parts })).toEqual(['Till']);
});

it('a registered anonymous subclass that loses the conditions of its component is named', async () => {
  @Component()
  @Profile('dev')
  class Seeder {}
  class Deliberate extends Seeder {}
  await start([Deliberate, ((base) => class extends base {})(Seeder)]);

  expect(logged).toEqual([expect.stringMatching(/^A subclass is registered in place of Seeder/)]);
});
